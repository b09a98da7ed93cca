// Package htmlreport writes a study's outcome as one self-contained page.
package htmlreport

import (
	"errors"
	"io"

	"github.com/hedgelab/hedgelab/internal/study"
)

// Write writes the page.
func Write(io.Writer, *study.Outcome) error { return errors.New("reports are not built yet") }
