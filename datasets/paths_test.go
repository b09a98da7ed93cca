package datasets_test

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/hedgelab/hedgelab/datasets"
	"github.com/hedgelab/hedgelab/internal/base/arrowio"
	"github.com/hedgelab/hedgelab/internal/base/column"
	"github.com/hedgelab/hedgelab/notice"
)

// threePaths is what every sound file below holds, by date.
var threePaths = [][]float64{{100, 100, 100}, {101.125, 99.5, 100}, {102.25, 98, 100.75}}

func readPaths(t testing.TB, content string) (*datasets.Paths, error) {
	t.Helper()
	return datasets.ReadPaths(t.Context(), "-", datasets.PathOptions{Stdin: strings.NewReader(content)})
}

// pathRows lays out the three paths, each after its label.
func pathRows(delimiter string, labels ...string) (text string) {
	for i, row := range []string{"100,101.125,102.25", "100,99.5,98", "100,100,100.75"} {
		if labels != nil {
			text += labels[i] + delimiter
		}
		text += strings.ReplaceAll(row, ",", delimiter) + "\n"
	}
	return text
}

func TestPathsAsToolsWriteThem(t *testing.T) {
	const savetxt = "1.000000000000000000e+02 1.011250000000000000e+02 1.022500000000000000e+02\n" +
		"1.000000000000000000e+02 9.950000000000000000e+01 9.800000000000000000e+01\n" +
		"1.000000000000000000e+02 1.000000000000000000e+02 1.007500000000000000e+02\n"
	for name, content := range map[string]string{
		"bare":                     pathRows(","),
		"savetxt":                  savetxt,
		"savetxt with names":       "# t0 t1 t2\n" + savetxt + "# the end\n",
		"savetxt with a title":     "# three paths made with seed 1 and vol 0.2\n" + savetxt,
		"savetxt with numbers":     "# 0 1 2\n" + savetxt,
		"savetxt with commas":      "# 0,1,2\n" + pathRows(","),
		"savetxt, padded":          "  100.000  101.125  102.250\n  100.000   99.500   98.000\n  100.000  100.000  100.750\n",
		"pandas":                   ",0,1,2\n" + pathRows(",", "0", "1", "2"),
		"pandas without index":     "0,1,2\n" + pathRows(","),
		"pandas without header":    pathRows(",", "0", "1", "2"),
		"pandas, named index":      "path,0,1,2\n" + pathRows(",", "0", "1", "2"),
		"pandas, oddly named":      "draw,0,1,2\n" + pathRows(",", "7", "3", "5"),
		"pandas, saved twice":      ",Unnamed: 0,0,1,2\n" + pathRows(",", "0,0", "1,1", "2,2"),
		"times":                    "0.0,0.004,0.008\n" + pathRows(","),
		"times and an index":       ",0.0,0.004,0.008\n" + pathRows(",", "0", "1", "2"),
		"dates":                    "2024-01-02,2024-01-03,2024-01-04\n" + pathRows(","),
		"dates and an index":       ",2024-01-02,2024-01-03,2024-01-04\n" + pathRows(",", "0", "1", "2"),
		"counted from 1":           "1,2,3\n" + pathRows(","),
		"counted from 1, indexed":  `"","1","2","3"` + "\n" + pathRows(",", `"1"`, `"2"`, `"3"`),
		"names":                    "spot,day 1,day 2\n" + pathRows(","),
		"labels":                   pathRows(",", "calm", "down", "flat"),
		"write.csv":                `"","V1","V2","V3"` + "\n" + pathRows(",", `"1"`, `"2"`, `"3"`),
		"write.table":              `"V1" "V2" "V3"` + "\n" + pathRows(" ", `"1"`, `"2"`, `"3"`),
		"write.csv2":               `"";"V1";"V2";"V3"` + "\n" + strings.ReplaceAll(pathRows(";", `"1"`, `"2"`, `"3"`), ".", ","),
		"tabs, a BOM and CRLF":     "\ufeff" + strings.ReplaceAll(pathRows("\t"), "\n", "\r\n"),
		"closing delimiter":        strings.ReplaceAll("a0,a1,a2\n"+pathRows(","), "\n", ",\n"),
		"blank lines, header anew": "0,1,2\n100,101.125,102.25\n\n0,1,2\n100,99.5,98\n100,100,100.75\n\n",
	} {
		if f, err := readPaths(t, content); err != nil || !reflect.DeepEqual(f.Prices, threePaths) || f.Notices != nil {
			t.Errorf("%s: %+v, %v", name, f, err)
		}
	}
}

func TestFaultsInPathsAreNamed(t *testing.T) {
	sound := strings.Repeat(pathRows(","), 3)
	for content, words := range map[string]string{
		sound + "100,101\n" + sound:                           "row 10 has only 2 of the 3 prices",
		"100,101\n" + sound:                                   "row 1 has only 2",
		sound + "100,101,102,103\n":                           "row 10 has more than the 3 prices",
		"100,101,102,103\n" + sound:                           "row 1 has more than the 3 prices",
		sound + "100,,102\n":                                  "row 10, column 2: the price is missing",
		"100,nan,nan\n" + sound:                               "row 1, column 2: the price is missing",
		"nan,nan,nan\n" + sound:                               "row 1, column 1: the price is missing",
		"100,oops,oops\n" + sound:                             `row 1, column 2: "oops" is not a number`,
		"a,b,c\n" + sound + "100,101,NA\n100,,1\n":            `row 11, column "c": the price is missing`,
		sound + "100,inf,102\n":                               `row 10, column 2: "inf" is not a number`,
		sound + "100,1%,2%\n":                                 "percentage",
		sound + "100,-1,2\n":                                  "row 10, column 2: price -1 must be",
		sound + "100,0,2\n":                                   "row 10, column 3: the price rises from 0",
		sound + "100.5,101,102\n":                             "row 10 starts at 100.5, but the paths before it at 100",
		"101,102,103\n99,98,97\n100,101,100\n":                "row 2 starts at 99",
		",0,1\n0,101.5,103\n1,99.5,97\n2,100.5,100\n":         "row 3 starts at 99.5",
		"0,0.01,-0.02\n0,0.02,0.01\n0,0.03,0.01\n":            "row 1 starts at 0",
		"0,0.01,0.02\n0,0.02,0.01\n0,0.03,0.01\n":             "starts at 0",
		"100,100,100\n101.5,99.5,98\n102,98,97\n":             "transpose",
		"100,100,100\n101,99,99\n102,98,97\n":                 "transpose",
		"0,100,100\n0.5,101.5,99.5\n1,102,98\n":               "transpose",
		",0,1,2\n0,100,100,100\n1,101,99,98\n2,103,98,9\n":    "transpose",
		strings.Repeat(strings.Repeat("1,", 15_000)+"1\n", 3): "transpose",
		strings.Repeat(strings.Repeat("1,", 25_000)+"1\n", 3): "transpose",
		"path,0,1,2\n0,100,99,98\n1,101,99,98\n2,100,99,97\n": "row 3 starts at 101",
		"t0,t10,t2\n" + sound:                                 `"t10" stands before "t2"`,
		"t0,t1,payoff\n" + sound:                              `"payoff" is not numbered`,
		"100,101,102\n":                                       "at least 2 paths",
		"100\n101\n102\n":                                     "at least 2 prices",
		"":                                                    "empty",
	} {
		if _, err := readPaths(t, content); err == nil || !strings.Contains(notice.Word(err, dashed), words) {
			t.Errorf("%.60q: error %v, want one that says %q", content, err, words)
		}
	}
}

type namedVector struct {
	name string
	column.Vector
}

func floats(prices [][]float64) (vectors []namedVector) {
	for k, date := range prices {
		vectors = append(vectors, namedVector{strconv.Itoa(k), column.Vector{Type: column.Float, Floats: date}})
	}
	return vectors
}

func parquetOf(t testing.TB, named []namedVector) string {
	t.Helper()
	var (
		fields  []column.Field
		vectors []column.Vector
		file    bytes.Buffer
	)
	for _, v := range named {
		fields, vectors = append(fields, column.Field{Name: v.name, Type: v.Type}), append(vectors, v.Vector)
	}
	w, err := arrowio.NewParquetWriter(&file, fields)
	if err == nil {
		err = errors.Join(w.Write(vectors), w.Close())
	}
	if err != nil {
		t.Fatal(err)
	}
	return file.String()
}

func TestParquetOfPathsWithAnIndex(t *testing.T) {
	numbers := column.Vector{Type: column.Int, Ints: []int64{4, 9, 2}}
	words := column.Vector{Type: column.Text, Texts: bytes.Fields([]byte("calm down flat"))}
	for name, vectors := range map[string][]namedVector{
		"none":          floats(threePaths),
		"unnamed":       append(floats(threePaths), namedVector{"__index_level_0__", numbers}),
		"named":         append(floats(threePaths), namedVector{"draw", numbers}),
		"words":         append(floats(threePaths), namedVector{"draw", words}),
		"numbers first": slices.Insert(floats(threePaths), 0, namedVector{"draw", numbers}),
	} {
		if f, err := readPaths(t, parquetOf(t, vectors)); err != nil || !reflect.DeepEqual(f.Prices, threePaths) {
			t.Errorf("%s: %+v, %v", name, f, err)
		}
	}
}

func randomPaths(count, steps int) [][]float64 {
	r, prices := rand.New(rand.NewPCG(1, 1)), [][]float64{slices.Repeat([]float64{100}, count)}
	for k := range steps {
		next := slices.Clone(prices[k])
		for i := range next {
			next[i] *= 1 + 0.01*r.NormFloat64()
		}
		prices = append(prices, next)
	}
	return prices
}

func TestWideParquetOfPathsWithAnIndexOrTransposed(t *testing.T) {
	prices := randomPaths(3, 40)
	index := namedVector{"draw", column.Vector{Type: column.Int, Ints: []int64{4, 9, 2}}}
	if f, err := readPaths(t, parquetOf(t, append(floats(prices), index))); err != nil || !reflect.DeepEqual(f.Prices, prices) {
		t.Errorf("other prices came back, with error %v", err)
	}
	byPath := make([][]float64, 40)
	for _, date := range randomPaths(40, 3) {
		for i, price := range date {
			byPath[i] = append(byPath[i], price)
		}
	}
	if _, err := readPaths(t, parquetOf(t, floats(byPath))); err == nil || !strings.Contains(notice.Word(err, dashed), "transpose") {
		t.Errorf("error %v, want a hint to transpose", err)
	}
}

func TestTooManyPricesAreRefusedBeforeTheyAreRead(t *testing.T) {
	// The rest of the file is a hole, which would not read as text.
	name := filepath.Join(t.TempDir(), "huge.csv")
	if err := errors.Join(os.WriteFile(name, []byte(strings.Repeat("1,2,2,2,2,2,2,2\n", 100_000)), 0o600), os.Truncate(name, 450<<20)); err != nil {
		t.Fatal(err)
	}
	if _, err := datasets.ReadPaths(t.Context(), name, datasets.PathOptions{}); err == nil || !strings.Contains(notice.Word(err, dashed), "limit of 100,000,000 prices") {
		t.Errorf("error %v, want one about the limit", err)
	}
}

func TestLongFilesOfPathsKeepEveryDigitAndNameLateFaults(t *testing.T) {
	prices := randomPaths(10_000, 2)
	var text strings.Builder
	for i := range prices[0] {
		fmt.Fprintf(&text, "%.18e %.18e %.18e\n", prices[0][i], prices[1][i], prices[2][i])
	}
	for _, content := range []string{text.String(), parquetOf(t, floats(prices))} {
		if f, err := readPaths(t, content); err != nil || !reflect.DeepEqual(f.Prices, prices) {
			t.Errorf("%.4q: other prices came back, with error %v", content, err)
		}
	}
	prices[2][8999], prices[1][9500] = math.NaN(), math.NaN()
	if _, err := readPaths(t, parquetOf(t, floats(prices))); err == nil || !strings.Contains(notice.Word(err, dashed), "row 9000,") {
		t.Errorf("error %v, want one about row 9000", err)
	}
}

func FuzzReadPaths(f *testing.F) {
	for _, seed := range []string{pathRows(","), ",0,1,2\n" + pathRows(",", "0", "1", "2"), "# a b\n1 2\n1 0\n", "0;0,5\n1;2,5\n1;3\n"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, content string) {
		file, err := readPaths(t, content)
		if err != nil {
			return
		}
		start := file.Prices[0]
		if len(file.Prices) < 2 || len(start) < 2 || slices.Min(start) != slices.Max(start) || start[0] <= 0 {
			t.Fatalf("read %v", file.Prices)
		}
		for _, date := range file.Prices {
			if len(date) != len(start) || !(slices.Min(date) >= 0) {
				t.Fatalf("read %v", file.Prices)
			}
		}
	})
}

func BenchmarkPathsFromParquet(b *testing.B) {
	name := filepath.Join(b.TempDir(), "paths.parquet")
	if err := os.WriteFile(name, []byte(parquetOf(b, floats(randomPaths(100_000, 252)))), 0o600); err != nil {
		b.Fatal(err)
	}
	for b.Loop() {
		if _, err := datasets.ReadPaths(b.Context(), name, datasets.PathOptions{}); err != nil {
			b.Fatal(err)
		}
	}
}

func TestARowWithoutPricesIsReported(t *testing.T) {
	for content, warnings := range map[string]int{
		"100,101,99\n,,\n100,98,97\n": 1, "100,101,99\n\n100,98,97\n": 0, "a0,a1,a2\n,,\n100,101,99\n100,98,97\n,,\n": 0,
	} {
		if f, err := readPaths(t, content); err != nil || len(f.Prices[0]) != 2 || len(f.Notices) != warnings {
			t.Errorf("%q: got %+v, %v", content, f, err)
		}
	}
}

// dashed marks the settings in a message.
func dashed(setting string) string { return "--" + setting }
