// Package spelling finds the names that a mistyped one may have meant.
package spelling

import (
	"cmp"
	"slices"
	"strings"
)

// Nearest returns the known names that are within two edits of the typed one, or that
// hold it or are held in it, the closest first. Letter case is ignored.
func Nearest(typed string, known []string) []string {
	typed = strings.ToLower(typed)
	var near []string
	distances := map[string]int{}
	for _, name := range known {
		lower := strings.ToLower(name)
		shorter := min(len(lower), len(typed))
		d := Distance(typed, lower)
		_, seen := distances[name]
		if !seen && (d <= min(2, shorter-1) || shorter > 1 && (strings.Contains(lower, typed) || strings.Contains(typed, lower))) {
			near, distances[name] = append(near, name), d
		}
	}
	slices.SortStableFunc(near, func(a, b string) int { return cmp.Compare(distances[a], distances[b]) })
	return near
}

// Distance is Levenshtein's, in characters.
func Distance(one, other string) int {
	a, b := []rune(one), []rune(other)
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		diagonal := row[0]
		row[0] = i + 1
		for j := range b {
			if a[i] != b[j] {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}
