package jsontable

import (
	"slices"
	"strconv"
	"strings"

	"github.com/hedgelab/hedgelab/internal/input/cell"
)

// label is what a key is like. Later ones are likelier to label rows.
type label int

const (
	word label = iota
	counter
	epoch
	date
)

func labelOf(key []byte) label {
	if n, err := strconv.ParseFloat(string(key), 64); err == nil {
		if max(n, -n) >= 1e7 { // or a day such as 20200113
			return epoch
		}
		return counter
	}
	if _, ok := cell.ParseDate(key); ok {
		return date
	}
	return word
}

// keyLabel returns what most of the first keys of an object are like, so that a bad one is found later, with its row.
func (f *finder) keyLabel(n node) label {
	const sampled = 9
	if !f.isObject(n) || f.isEmpty(n) {
		return word
	}
	var labels []label
	for i, child := range f.children(n) {
		if i == sampled {
			break
		}
		labels = append(labels, labelOf(f.read(f.entries[child].key)))
	}
	slices.Sort(labels)
	return labels[(len(labels)-1)/2]
}

func (f *finder) keysAreTickers(n node) bool {
	for _, child := range f.children(n) {
		if key := f.key(child); key != strings.ToUpper(key) {
			return false
		}
	}
	return true
}
