package report

import (
	"fmt"

	"github.com/hedgelab/hedgelab/datasets"
	"github.com/hedgelab/hedgelab/option"
)

// Reading says how a history was read.
type Reading struct {
	Source  string      `json:"source"`
	SHA256  string      `json:"sha256"`
	Column  string      `json:"column"`
	Kind    string      `json:"kind"` // prices, or a kind of returns
	Rows    int         `json:"rows"`
	Skipped int         `json:"skipped"`
	First   Observation `json:"first"`
	Last    Observation `json:"last"`
	// Use says in a sentence how the rows were taken: how many make a year, or how they were joined.
	Use string `json:"use,omitempty"`
}

// ReadingOf describes a series, for [Result.Input] or [Result.Implied]. Text and pages then say what was read.
func ReadingOf(s *datasets.Series) *Reading {
	if s == nil {
		return nil
	}
	r := &Reading{Source: s.Source, SHA256: s.SHA256, Column: s.Column, Kind: string(s.Kind), Rows: len(s.Values), Skipped: s.Skipped}
	if r.Rows > 0 {
		r.First, r.Last = observationOf(s, 0), observationOf(s, r.Rows-1)
	}
	return r
}

func observationOf(s *datasets.Series, i int) Observation {
	o := Observation{Value: s.Values[i]}
	if date := s.Date(i); date != "" {
		o.Date = &date
	}
	return o
}

// Observation is one row of a history. Date is nil if the file has no dates.
type Observation struct {
	Date  *string `json:"date"`
	Value float64 `json:"value"`
}

// Book is a book as it was read. Contributions are in the order of its rows.
type Book struct {
	Source string `json:"source"`
	SHA256 string `json:"sha256"`
	// ExtraColumns names the Extra cells of each row.
	ExtraColumns []string `json:"extra_columns"`
	// Labels are the columns that change no figure.
	Labels []string  `json:"labels,omitempty"`
	Rows   []BookRow `json:"rows"`
}

// BookRow is one position.
type BookRow struct {
	Row      int      `json:"row"` // in the file, or else from 1
	Payoff   string   `json:"payoff"`
	Strike   float64  `json:"strike"`
	Steps    int      `json:"steps"`
	Quantity float64  `json:"quantity"`
	Extra    []string `json:"extra"`
	Barrier  string   `json:"barrier,omitempty"` // as in "knock-out 90"
}

// NewBook describes positions that come from no file.
func NewBook(positions option.Book) *Book {
	b := &Book{ExtraColumns: []string{}}
	for i, p := range positions {
		b.Rows = append(b.Rows, BookRow{
			Row: i + 1, Payoff: p.Payoff.String(), Strike: p.Strike, Steps: p.Steps, Quantity: p.Quantity, Extra: []string{},
		})
		if p.Barrier.Kind != option.NoBarrier {
			b.Rows[i].Barrier = fmt.Sprint(p.Barrier.Kind, " ", p.Barrier.Level)
		}
	}
	return b
}

// BookOf describes a book from [datasets.ReadBook], for [Result.Book]. Contributions
// are then shown with the file's own row numbers and further columns.
func BookOf(file *datasets.Book) *Book {
	if file == nil {
		return nil
	}
	b := NewBook(file.Book)
	b.Source, b.SHA256, b.Labels = file.Source, file.SHA256, file.Labels
	b.ExtraColumns = append(b.ExtraColumns, file.ExtraNames...)
	for i := range min(len(b.Rows), len(file.Rows), len(file.Extra)) {
		b.Rows[i].Row, b.Rows[i].Extra = file.Rows[i], append(b.Rows[i].Extra, file.Extra[i]...)
	}
	return b
}
