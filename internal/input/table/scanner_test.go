package table

import (
	"bytes"
	"encoding/csv"
	"math/rand/v2"
	"slices"
	"testing"
)

// Enough rows are written for quotes and line endings to fall across many buffer boundaries.
func TestScannerAgreesWithEncodingCSV(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	pieces := []string{"", "a", "1.5", ",", `"`, "\n", " ", "é"}
	var text bytes.Buffer
	w := csv.NewWriter(&text)
	for text.Len() < 8*chunkBytes {
		record := make([]string, 3)
		for i := range 2 * len(record) {
			record[i/2] += pieces[random.IntN(len(pieces))]
		}
		if err := w.Write(record); err != nil {
			t.Fatal(err)
		}
	}
	w.Flush()
	for _, ending := range []string{"\n", "\r\n", "\r"} {
		twin := csv.NewReader(bytes.NewReader(text.Bytes()))
		err := scanText(bytes.NewReader(bytes.ReplaceAll(text.Bytes(), []byte("\n"), []byte(ending))), ',', func(row int, cells [][]byte) error {
			want, err := twin.Read()
			if err != nil {
				return err
			}
			same := func(got []byte, want string) bool {
				return string(bytes.ReplaceAll(got, []byte(ending), []byte("\n"))) == want
			}
			if line, _ := twin.FieldPos(0); line != row || !slices.EqualFunc(cells, want, same) {
				t.Fatalf("ending %q: row %d is %q, want row %d, %q", ending, row, cells, line, want)
			}
			return nil
		}, nil)
		if _, end := twin.Read(); err != nil || end == nil {
			t.Errorf("ending %q: stopped early: %v", ending, err)
		}
	}
}
