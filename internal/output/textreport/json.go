package textreport

import (
	"bytes"
	"encoding/json"
	"fmt"
	"unicode"
	"unicode/utf8"

	"github.com/hedgelab/hedgelab/internal/output/document"
	"github.com/hedgelab/hedgelab/report"
)

type sweepDocument struct {
	Schema int             `json:"schema"`
	Vary   []string        `json:"vary"`
	Runs   []*document.Run `json:"runs"`
}

func printJSON[D any](p Printer, doc D) error {
	var encoded bytes.Buffer
	encoder := json.NewEncoder(&encoded)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(doc); err != nil {
		return err
	}
	_, err := p.Out.Write(escapeControls(encoded.Bytes()))
	return err
}

// escapeControls escapes the terminal codes that encoding/json lets through.
// They can only stand inside strings, where the escape means the same.
func escapeControls(encoded []byte) []byte {
	var escaped []byte
	for {
		at := bytes.IndexFunc(encoded, func(r rune) bool {
			return r >= 0x7f && (unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r))
		})
		if at < 0 && escaped == nil {
			return encoded
		}
		if at < 0 {
			return append(escaped, encoded...)
		}
		r, size := utf8.DecodeRune(encoded[at:])
		escaped = fmt.Appendf(append(escaped, encoded[:at]...), `\u%04x`, r)
		encoded = encoded[at+size:]
	}
}

func (p Printer) outcomeJSON(o *document.Outcome) error {
	runs := make([]*document.Run, len(o.Runs))
	for i, run := range o.Runs {
		runs[i] = run.WithoutDetail()
	}
	if o.Vary == nil {
		return printJSON(p, runs[0])
	}
	return printJSON(p, sweepDocument{Schema: report.Schema, Vary: o.Vary, Runs: runs})
}
