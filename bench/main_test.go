//go:build heavy

// The tag spares other runs the linking of a measuring program.

package main

import (
	"slices"
	"testing"
)

func TestAFilterBringsWhatItIsComparedWith(t *testing.T) {
	chosen, err := choose("long-one-worker|heston")
	var names []string
	for _, w := range chosen {
		names = append(names, w.name)
	}
	if want := []string{"main", "long", "long-one-worker", "gbm", "heston"}; err != nil || !slices.Equal(names, want) {
		t.Errorf("got %v and %v, want %v", names, err, want)
	}
	if _, err := choose("hest"); err == nil {
		t.Error("a part of a name was accepted")
	}
}

func TestWorkloadsAreComparedWithEarlierOnes(t *testing.T) {
	seen := map[string]bool{"": true}
	for _, w := range workloads {
		if seen[w.name] || !seen[w.against] {
			t.Errorf("%q is named twice, or %q does not come before it", w.name, w.against)
		}
		seen[w.name] = true
	}
}
