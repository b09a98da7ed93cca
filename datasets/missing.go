package datasets

import (
	"slices"
	"strconv"
	"strings"
)

// missingCodes finds a statement such as "Missing data are indicated by -99.99 or -999."
func missingCodes(preamble []string) (codes []float64) {
	for _, line := range preamble {
		if !strings.Contains(strings.ToLower(line), "missing") {
			continue
		}
		for word := range strings.FieldsSeq(line) {
			if x, err := strconv.ParseFloat(strings.TrimRight(word, ".,;)"), 64); err == nil && strings.Contains(word, "99") && strings.Trim(word, "-9.,;)0") == "" {
				codes = append(codes, x)
			}
		}
	}
	return codes
}

// dropUndeclaredCodes removes -99.99 and -999 from what are otherwise returns,
// for a file that has lost the title line which declared them.
func (r *reader) dropUndeclaredCodes() {
	s := &r.series
	isCode := func(x float64) bool { return x == -99.99 || x == -999 }
	if r.Kind == Prices || !slices.ContainsFunc(s.Values, isCode) {
		return
	}
	if _, saved := savedKind(r.table.Columns[r.value].Name); saved {
		return
	}
	rest := slices.DeleteFunc(slices.Clone(s.Values), isCode)
	if len(rest) == 0 {
		return
	}
	if shape := shapeOf(rest); shape.least < -90 || r.Kind == "" && !shape.aroundZero() {
		return
	}
	var codes tally
	for i, x := range s.Values {
		if isCode(x) {
			codes.add(r.rows[i])
			continue
		}
		if r.rows[i-codes.count] = r.rows[i]; r.dates != nil {
			s.stamps[i-codes.count] = s.stamps[i]
		}
	}
	if s.Values, r.rows = rest, r.rows[:len(rest)]; r.dates != nil {
		s.stamps = s.stamps[:len(rest)]
	}
	s.Skipped += codes.count
	r.warnOf(codes, "-99.99 or -999 among returns was skipped as a code for a missing value")
}
