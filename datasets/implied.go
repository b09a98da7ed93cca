package datasets

import (
	"errors"
	"fmt"

	"github.com/hedgelab/hedgelab/notice"
)

// Implied is a series of implied volatilities, joined to prices by date.
type Implied struct {
	// Vols has an annual fraction for each element of [Series.Prices], or NaN before the first is known.
	Vols []float64
	// Unit and Rule say in words how the values were read, and how they were joined.
	Unit, Rule string
	// Notices are the warnings about the volatilities.
	Notices notice.List
}

// Implied joins volatilities to the series. The values of vol are percent if their
// median is above 3. Each date takes the latest value not after it; one more than 5
// rows old is an error.
//
// A daily value counts as known at the end of its day. Prices within a day
// therefore take the day before's, and its age is counted in their days.
func (s *Series) Implied(vol *Series) (*Implied, error) {
	if vol == nil {
		return nil, errors.New("there is no series of implied volatilities")
	}
	joined, err := s.internal().JoinImplied(vol.internal())
	return (*Implied)(joined), err
}

// JoinImplied returns the Vols of [Series.Implied], and a sentence on how vol was read and joined.
func (s *Series) JoinImplied(vol *Series) (implied []float64, how string, err error) {
	joined, err := s.Implied(vol)
	if err != nil {
		return nil, "", err
	}
	return joined.Vols, fmt.Sprintf("%s was read as %s; %s", vol.internal().Title(), joined.Unit, joined.Rule), nil
}
