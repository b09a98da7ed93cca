package tally

import (
	"bytes"
	"compress/flate"
	"encoding/gob"
	"errors"
	"fmt"
	"slices"

	"github.com/hedgelab/hedgelab/internal/numeric/order"
)

// Summary is what a round leaves of some blocks.
type Summary struct {
	Tree tree
	// Kept has an element per strategy in the first round, and none in the second.
	Kept []kept
	// Premiums are those of a replay's windows.
	Premiums []float64
}

// kept is one strategy's losses above the plan's floor, in one of two forms.
type kept struct {
	Losses []float64 // in path order for a replay, else in any
	Binned *Histogram
	Shape  *Histogram // all losses, if the request asks for them
}

// Merge adds the blocks of other, which must not be used again. A block that is
// in both is an error. The zero Summary holds no blocks.
func (s *Summary) Merge(other *Summary) error {
	if len(s.Kept) > 0 && len(other.Kept) > 0 && len(s.Kept) != len(other.Kept) {
		return errors.New("summaries of different studies cannot be merged")
	}
	if err := s.Tree.absorb(&other.Tree); err != nil {
		return err
	}
	if len(s.Kept) == 0 {
		s.Kept = other.Kept
		return nil
	}
	for i, theirs := range other.Kept {
		ours := &s.Kept[i]
		ours.Losses = append(ours.Losses, theirs.Losses...)
		if ours.Binned != nil {
			ours.Binned.merge(theirs.Binned)
		}
		if ours.Shape != nil {
			ours.Shape.merge(theirs.Shape)
		}
	}
	return nil
}

// Paths returns the number of paths summarised.
func (s *Summary) Paths() int64 {
	paths := int64(0)
	for _, n := range s.Tree.Nodes {
		paths += n.Sums.Paths
	}
	return paths
}

// Prune shrinks a summary for sending, to some tens of kilobytes per strategy and
// level. It keeps narrow bins only where a quantile of the whole study can fall,
// so the study's results do not change.
func (p *Plan) Prune(s *Summary) {
	var wanted []rankRange
	for _, share := range p.tailShares() {
		wanted = append(wanted, ranksAround(share, s.Paths()))
	}
	indexFrom := wanted[0].from
	for i, k := range s.Kept {
		wanted[0].from = indexFrom
		if p.isOffCentre(i) {
			wanted[0].from = 0
		}
		if k.Binned != nil {
			k.Binned.prune(wanted)
		}
		if k.Shape != nil {
			k.Shape.prune(nil)
		}
	}
}

// Encode returns the summary in a form for the same version of this package.
func (s *Summary) Encode() ([]byte, error) {
	var packed bytes.Buffer
	packer, err := flate.NewWriter(&packed, flate.BestSpeed)
	if err != nil {
		return nil, err
	}
	if err := errors.Join(gob.NewEncoder(packer).Encode(s), packer.Close()); err != nil {
		return nil, fmt.Errorf("encoding a summary: %w", err)
	}
	return packed.Bytes(), nil
}

// Decode is the inverse of [Summary.Encode].
func Decode(data []byte) (*Summary, error) {
	s := new(Summary)
	if err := gob.NewDecoder(flate.NewReader(bytes.NewReader(data))).Decode(s); err != nil {
		return nil, fmt.Errorf("decoding a summary: %w", err)
	}
	return s, nil
}

func (k kept) tail(inPlace bool) Tail {
	if k.Binned != nil {
		return k.Binned
	}
	losses := k.Losses
	if !inPlace {
		losses = slices.Clone(losses)
	}
	order.Sort(losses)
	return sorted(losses)
}
