package render

import (
	"errors"
	"io"

	"github.com/hedgelab/hedgelab/internal/output/htmlreport"
	"github.com/hedgelab/hedgelab/quotes"
)

// QuotesText writes a date's volatilities and expiries, and how the quotes were read, for a terminal.
func QuotesText(w io.Writer, summary *quotes.Summary) error {
	return ifAny(summary, textTo(w).Quotes)
}

// QuotesCSV writes a row per date. It has no place for the summary's warnings, which the caller should show.
func QuotesCSV(w io.Writer, summary *quotes.Summary) error {
	return ifAny(summary, csvTo(w).Quotes)
}

// QuotesHTML writes one self-contained page, with the smiles and their term structure.
func QuotesHTML(w io.Writer, summary *quotes.Summary) error {
	return ifAny(summary, func(s *quotes.Summary) error { return htmlreport.WriteQuotes(w, s) })
}

// FitText writes the parameters and errors of a fit to option quotes, for a terminal.
func FitText(w io.Writer, fit *quotes.FitResult) error {
	return ifAny(fit, textTo(w).SmileFit)
}

// FitCSV writes a row per parameter. It has no place for the fit's warnings, which the caller should show.
func FitCSV(w io.Writer, fit *quotes.FitResult) error {
	return ifAny(fit, csvTo(w).SmileFit)
}

// FitHTML writes one self-contained page, which draws the quotes against the fit.
func FitHTML(w io.Writer, fit *quotes.FitResult) error {
	return ifAny(fit, func(f *quotes.FitResult) error { return htmlreport.WriteSmileFit(w, f) })
}

// ifAny refuses the nil that a failed study returns.
func ifAny[R any](result *R, write func(*R) error) error {
	if result == nil {
		return errors.New("there is no result")
	}
	return write(result)
}
