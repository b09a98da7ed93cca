package flags

import (
	"errors"
	"math"
	"math/big"
	"strconv"
	"strings"
)

// ParseNumber reads a finite decimal number, such as 0.5, 1e6 or 1_000_000.
func ParseNumber(text string) (float64, error) {
	text = strings.TrimSpace(text)
	x, err := strconv.ParseFloat(text, 64)
	switch {
	case math.IsNaN(x) || math.IsInf(x, 0):
		return 0, OutOfRange("is not a finite number")
	case err != nil && strings.Contains(text, ","):
		return 0, errors.New("is not a number: use a decimal point, and no thousands separator")
	case err != nil || strings.ContainsAny(text, "xX"):
		return 0, errors.New("is not a number")
	case x == 0 && strings.ContainsAny(strings.Split(strings.ToLower(text), "e")[0], "123456789"):
		return 0, OutOfRange("is too small to tell from 0")
	}
	return x, nil
}

// parseExact reads a number without rounding it to binary.
func parseExact(text string) (*big.Rat, error) {
	x, err := ParseNumber(text)
	if err != nil {
		return nil, err
	}
	// Only a zero can have an exponent like e999999999, which would take long to expand.
	if x == 0 {
		return new(big.Rat), nil
	}
	r, ok := new(big.Rat).SetString(strings.ReplaceAll(strings.TrimSpace(text), "_", ""))
	if !ok {
		return nil, errors.New("is not a number")
	}
	return r, nil
}

func parseWhole(text string) (*big.Int, error) {
	r, err := parseExact(text)
	if err != nil {
		return nil, err
	}
	if !r.IsInt() {
		return nil, errors.New("is not a whole number")
	}
	return r.Num(), nil
}

// ParseCount reads a whole number in any spelling that [ParseNumber] takes.
func ParseCount(text string) (int64, error) {
	n, err := parseWhole(text)
	if err != nil {
		return 0, err
	}
	if !n.IsInt64() {
		return 0, OutOfRange("is far beyond any limit (1e12 paths, 10000 steps)")
	}
	return n.Int64(), nil
}

func parseSeed(text string) (uint64, error) {
	n, err := parseWhole(text)
	if err != nil {
		return 0, err
	}
	if !n.IsUint64() {
		return 0, OutOfRange("is not between 0 and 2^64 - 1")
	}
	return n.Uint64(), nil
}
