package datasets

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"context"
	"crypto/sha256"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/klauspost/compress/zstd"
	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding/unicode"
)

func TestSample(t *testing.T) {
	s := mustRead(t, Sample, Options{})
	got := fmt.Sprintln(s.Column, s.Kind, len(s.Values), s.Date(0), s.Values[0], s.Date(5104), s.Values[5104], s.Warnings)
	if want := "close prices 5105 2000-01-03 1455.219971 2020-04-17 2874.560059 []\n"; got != want {
		t.Errorf("got %s", got)
	}
	if s.SHA256 != fmt.Sprintf("%x", sha256.Sum256(sample)) {
		t.Errorf("SHA-256 %s", s.SHA256)
	}
	_, err := Read(t.Context(), Sample, Options{Decimal: "comma"})
	wantError(t, err, "--decimal")
}

// testdata/make-writers.mjs says what these files hold.
func TestOtherWriters(t *testing.T) {
	names, _ := filepath.Glob("testdata/writers/*")
	if len(names) == 0 {
		t.Fatal("no files")
	}
	for _, name := range names {
		s := mustRead(t, name, Options{})
		if len(s.Values) != 197 || s.Skipped != 3 || len(s.Warnings) != 0 {
			t.Fatalf("%s: %d rows, %d skipped, %q", name, len(s.Values), s.Skipped, s.Warnings)
		}
		for i, at := 0, 0; i < 200; i++ {
			if i%97 == 5 {
				continue
			}
			date, value := time.Date(2020, 1, 1+i, 0, 0, 0, 0, time.UTC).Format(time.DateOnly), float64(10000+i*7919%1000)/100
			if s.Date(at) != date || math.Abs(s.Values[at]-value) > 1e-13 {
				t.Fatalf("%s: %v on %s, want %v on %s", name, s.Values[at], s.Date(at), value, date)
			}
			at++
		}
	}
}

func TestFolderOfParts(t *testing.T) {
	dir := t.TempDir()
	save := func(name, content string) {
		s, err := readText(t, content, Options{})
		must(t, err)
		write(t, filepath.Join(dir, name), nil)
		must(t, s.Save(filepath.Join(dir, name)))
	}
	save("ticker=A%2FB/part-10.parquet", "2020-01-14,1240")
	save("ticker=A%2FB/part-2.parquet", "2020-01-13,1234.5")
	save("ticker=C/part-0.parquet", "2020-01-13,7")
	write(t, filepath.Join(dir, "_SUCCESS"), nil)
	write(t, filepath.Join(dir, ".part-0.parquet"), nil)
	_, err := Read(t.Context(), dir, Options{})
	wantError(t, err, "--where", `"A/B", "C"`)
	where := []string{"ticker=A/B"}
	if s := mustRead(t, dir, Options{Where: where}); show(s) != twoDays || len(s.Warnings) > 0 {
		t.Errorf("got %s, %q", show(s), s.Warnings)
	}
	if s := mustRead(t, dir, Options{Where: where, DateColumn: "none"}); show(s) != "prices =1234.5 =1240" {
		t.Errorf("parts in order: got %s", show(s))
	}
	for _, c := range [][3]string{
		{"ticker=A%2FB/part-11.parquet", "2020-01-14,1", `row 1 of "ticker=A%2FB/part-11.parquet"`},
		{"ticker=C/part-1.parquet", "5", `lacks column "date"`},
		{"_delta_log/0.parquet", "5", "Delta"},
	} {
		save(c[0], c[1])
		_, err = Read(t.Context(), dir, Options{Where: where})
		wantError(t, err, c[2])
	}
	_, err = Read(t.Context(), t.TempDir(), Options{})
	wantError(t, err, "no .parquet files")
}

func packed(t testing.TB, format string, content []byte) string {
	var b bytes.Buffer
	var w io.Writer
	var closer io.Closer
	var err error
	switch format {
	case "gzip":
		z := gzip.NewWriter(&b)
		w, closer = z, z
	case "zstd":
		z, _ := zstd.NewWriter(&b)
		w, closer = z, z
	default:
		z := zip.NewWriter(&b)
		w, _ = z.Create("data.csv")
		closer = z
	}
	_, err = w.Write(content)
	must(t, errors.Join(err, closer.Close()))
	return b.String()
}

func TestCompressionAndUTF16(t *testing.T) {
	plain := sameSeries["German"]
	var forms []string
	for _, order := range []unicode.Endianness{unicode.LittleEndian, unicode.BigEndian} {
		for _, mark := range []unicode.BOMPolicy{unicode.UseBOM, unicode.IgnoreBOM} {
			text, err := unicode.UTF16(order, mark).NewEncoder().String(plain)
			must(t, err)
			forms = append(forms, text)
		}
	}
	for _, format := range []string{"gzip", "zstd", "zip"} {
		whole := packed(t, format, []byte(plain))
		forms = append(forms, whole, packed(t, format, workbook(t, nil)))
		_, err := readText(t, whole[:len(whole)-6], Options{})
		wantError(t, err, "truncated")
	}
	for i, form := range forms {
		if s, err := readText(t, form, Options{}); err != nil || show(s) != twoDays {
			t.Errorf("form %d: %v, %v", i, s, err)
		}
	}
}

// workbook holds twoDays on its second sheet, shown rounded, and then any edits.
func workbook(t testing.TB, edit func(*excelize.File)) []byte {
	f := excelize.NewFile()
	must(t, f.SetSheetRow("Sheet1", "A1", &[]any{"Notes", 2020}))
	_, err := f.NewSheet("Daily")
	must(t, err)
	for at, row := range map[string][]any{"A1": {"A title"}, "A3": {"when", "X"}, "A4": {43843, 1234.5}, "A6": {43844, 1240}, "A7": {43845}} {
		must(t, f.SetSheetRow("Daily", at, &row))
	}
	setFormat(t, f, "A4", "A7", "mmm\\-yy")
	setFormat(t, f, "B4", "B7", `#,##0 "days"`)
	if edit != nil {
		edit(f)
	}
	b, err := f.WriteToBuffer()
	must(t, err)
	return b.Bytes()
}

func setFormat(t testing.TB, f *excelize.File, from, to, code string) {
	style, err := f.NewStyle(&excelize.Style{CustomNumFmt: &code})
	must(t, errors.Join(err, f.SetCellStyle("Daily", from, to, style)))
}

func TestWorkbooks(t *testing.T) {
	set := func(f *excelize.File, sheet string, cells map[string]any) {
		for at, value := range cells {
			must(t, f.SetCellValue(sheet, at, value))
		}
	}
	formula := func(cells ...string) func(*excelize.File) {
		return func(f *excelize.File) {
			for _, at := range cells {
				must(t, errors.Join(f.SetCellDefault("Daily", at, ""), f.SetCellFormula("Daily", at, "1+1")))
			}
		}
	}
	twoSheets := func(f *excelize.File) { must(t, f.CopySheet(1, 0)) }
	for _, c := range []struct {
		edit  func(*excelize.File)
		sheet string
		want  string
	}{
		{nil, "", twoDays},
		{nil, "Weekly", `no such sheet; there are "Sheet1", "Daily"`},
		{twoSheets, "", `"Sheet1", "Daily" with --sheet`},
		{twoSheets, "daily", twoDays},
		{twoSheets, "2", twoDays},
		{func(f *excelize.File) {
			yes := true
			must(t, f.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &yes}))
		}, "", "prices 2024-01-14=1234.5"},
		{func(f *excelize.File) {
			set(f, "Daily", map[string]any{"B4": 0.015, "B6": -0.25})
			setFormat(t, f, "B4", "B7", "0%")
		}, "", "returns 2020-01-13=0.015 2020-01-14=-0.25"},
		{func(f *excelize.File) {
			set(f, "Daily", map[string]any{"C3": "Time", "C4": 0.3958333333333333, "C6": 0.5})
			setFormat(t, f, "C4", "C7", "h:mm")
		}, "", "prices 2020-01-13T09:30:00=1234.5 2020-01-14T12:00:00=1240"},
		{func(f *excelize.File) {
			set(f, "Daily", map[string]any{"B3": "Close", "B4": 1.234, "B6": 1.235, "C3": "Var", "C4": "1,5%"})
		}, "", "prices 2020-01-13=1.234 2020-01-14=1.235"},
		{func(f *excelize.File) {
			set(f, "Daily", map[string]any{"B3": "Close", "B4": "1.234", "B6": "1.235", "C3": "Var", "C4": "1,5%"})
		}, "", "prices 2020-01-13=1234 2020-01-14=1235"},
		{func(f *excelize.File) { set(f, "Daily", map[string]any{"B6": true}) }, "", `row 6, column "X": "TRUE"`},
		{func(f *excelize.File) {
			for row := 8; row <= 2200; row++ {
				set(f, "Daily", map[string]any{fmt.Sprint("A", row): 43838 + row, fmt.Sprint("B", row): 1240})
			}
			set(f, "Daily", map[string]any{"B2200": true})
		}, "", `row 2200, column "X": "TRUE"`},
		{formula("B6"), "", `row 6, column "X": "(formula never calculated)" is not a number; to calculate`},
		{formula("C4", "C6"), "", "--column"},
		{formula("B4", "B6"), "", "to calculate its formulas"},
		{formula("A6", "A7"), "Daily", "to calculate its formulas"},
		{func(f *excelize.File) { formula("C4", "C6")(f); set(f, "Daily", map[string]any{"B3": "Close"}) }, "", twoDays},
		{func(f *excelize.File) {
			yes := true
			must(t, f.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &yes}))
			set(f, "Daily", map[string]any{"A3": "Date"})
			setFormat(t, f, "A4", "A7", "0")
		}, "", "prices 2024-01-14=1234.5"},
	} {
		s, err := readText(t, string(workbook(t, c.edit)), Options{Sheet: c.sheet})
		if err != nil {
			wantError(t, err, c.want)
		} else if !strings.HasPrefix(show(s), c.want) {
			t.Errorf("got %s, want %s", show(s), c.want)
		}
	}
}

func TestTextNamedXLS(t *testing.T) {
	const rows = "<tr><th>Datum<th>Schlu\xdfkurs<tr><td>13.01.2020<td>1.234,5&nbsp;<tr><td>14.01.2020<td>1.240"
	const cell = `<Row><Cell><Data ss:Type="DateTime">%sT00:00:00.000</Data></Cell><Cell><Data ss:Type="Number">%v</Data></Cell></Row>`
	for _, content := range []string{
		`<meta charset="windows-1252"><table><tr><td>Stand<td>2020</table><table>` + rows + "<tr><td>15.01.2020<td>-</table>",
		"\ufeff\ufeff" + `<?xml version="1.0"?><Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"><Worksheet><Table>` +
			fmt.Sprintf(cell+cell, "2020-01-13", 1234.5, "2020-01-14", 1240) + "</Table></Worksheet></Workbook>",
		"<DATE>\t<CLOSE>\n2020-01-13\t1234.5\n2020-01-14\t1240",
	} {
		if s, err := readText(t, content, Options{}); err != nil || show(s) != twoDays || len(s.Warnings) > 0 {
			t.Errorf("%q: %v, %v", content, s, err)
		}
	}
	_, err := readText(t, "<table><tr><td>2020-01-13<td>1.234<tr><td>2020-01-14<td>1.240</table>", Options{})
	wantError(t, err, "--decimal")
	_, err = readText(t, "<html><table><tr><td>Sign in</table></html>", Options{})
	wantError(t, err, "web page")
}

func TestCancelWhileWaitingForInput(t *testing.T) {
	r, w := io.Pipe()
	defer w.Close()
	ctx, cancel := context.WithCancel(t.Context())
	go func() {
		_, _ = w.Write([]byte("1\n"))
		cancel()
	}()
	if _, err := Read(ctx, "-", Options{Stdin: r}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestMissingAndOversizedFiles(t *testing.T) {
	name := filepath.Join(t.TempDir(), "big.csv")
	if _, err := Read(t.Context(), name, Options{}); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("got %v", err)
	}
	write(t, name, []byte("1\n"))
	if err := os.Truncate(name, 5<<30); err != nil {
		t.Skip("no sparse files:", err)
	}
	_, err := Read(t.Context(), name, Options{})
	wantError(t, err, "limit of 4 GiB")
}

// Real files from vendors are kept outside the repository.
func TestManifest(t *testing.T) {
	const dir = "../../shared/data"
	data, err := os.ReadFile(filepath.Join(dir, "MANIFEST.tsv"))
	if err != nil {
		t.Skip("no real files:", err)
	}
	r := csv.NewReader(bytes.NewReader(data))
	r.Comma = '\t'
	rows, err := r.ReadAll()
	must(t, err)
	for _, row := range rows[1:] {
		m := map[string]string{}
		for i, name := range rows[0] {
			m[name] = row[i]
		}
		t.Run(m["file"], func(t *testing.T) {
			var opt Options
			if m["where"] != "" {
				opt.Where = []string{m["where"]}
			}
			switch quirks := m["quirks"]; {
			case strings.Contains(quirks, "format sample"):
				opt.Column, opt.Kind = m["column"], Kind(m["kind"])
			case strings.Contains(quirks, "wide,"), strings.Contains(quirks, "no header"):
				opt.Column = m["column"]
			case strings.Contains(quirks, "day always 01"):
				opt.DateOrder = "dmy"
			}
			s := mustRead(t, filepath.Join(dir, m["file"]), opt)
			n := len(s.Values)
			day := func(i int) string { date, _, _ := strings.Cut(s.Date(i), "T"); return date }
			value := func(key string) float64 { x, _ := strconv.ParseFloat(m[key], 64); return x }
			got := fmt.Sprintln(s.Column, s.Kind, n, day(0), s.Values[0], day(n-1), s.Values[n-1])
			want := fmt.Sprintln(m["column"], m["kind"], m["rows"], m["first_date"], value("first_value"), m["last_date"], value("last_value"))
			if got != want {
				t.Errorf("got  %swant %s", got, want)
			}
		})
	}
}
