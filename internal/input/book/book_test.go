package book

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/hedgelab/hedgelab/datasets"
	"github.com/hedgelab/hedgelab/internal/output/datafile"
)

const names = "payoff,strike,steps,quantity\n"

func readText(t *testing.T, content string, opt datasets.Options) (*File, error) {
	opt.Stdin = strings.NewReader(content)
	return Read(t.Context(), "-", opt)
}

func show(f *File) string {
	var b strings.Builder
	for i, p := range f.Book {
		fmt.Fprintf(&b, "%d:%v %v %d %v %q;", f.Rows[i], p.Payoff, p.Strike, p.Steps, p.Quantity, f.Extra[i])
	}
	return b.String()
}

var books = map[string]string{
	"Option type and strike list\nOption Type;Strike Price;Steps;Qty.\nCall ;100,5;7;-1.000\nP;95;21;5\n": `3:call 100.5 7 -1000 [];4:put 95 21 5 [];`,
	"Book: payoff, strike, steps\ntype," + names + "listed,put,99,7,-1\n":                                 `3:put 99 7 -1 ["listed"];`,
	"," + names + ",put,99,7,-1\n":                    `2:put 99 7 -1 [];`,
	names + "put,99,7,-1\nput,99,7,-1\ncall,90,3,0\n": `2:put 99 7 -1 [];3:put 99 7 -1 [];4:call 90 3 0 [];`,
	"\ufeffMy book, 2020\n\nID; Quantity ;STEPS;Strike (EUR);Pay-off;Desk\n007;(1.500);7;1.095,25;Digital Put;\" =x\"\n\n#8;2;21,0;100;CALL\n": `4:digital-put 1095.25 7 -1500 ["007" " =x"];6:call 100 21 2 ["#8" ""];`,
}

func TestRead(t *testing.T) {
	for content, want := range books {
		if f, err := readText(t, content, datasets.Options{}); err != nil {
			t.Error(err)
		} else if show(f) != want {
			t.Errorf("got %s, want %s", show(f), want)
		}
	}
}

func TestColumnsThatDoNotCount(t *testing.T) {
	for _, c := range []struct{ name, first, second, want string }{
		{"Side", "Buy", "Buy", `row 3, column "Side" disagrees`},
		{"Side", "Buy", "Sell", ""},
		{"Underlying", "A", "B", `row 3, column "Underlying" names a second`},
		{"Underlying", "A", "a", ""},
		{"Multiplier", "100", "100", `row 2, column "Multiplier" is not applied`},
		{"note", "", "000", `row 3, column "note" may hold the end of a number`},
		{"note", "5\ncall,1,1,1", "", `row 2, column "note" may hold the end of a number`},
	} {
		f, err := readText(t, fmt.Sprintf("payoff,strike,steps,quantity,%s\ncall,1,1,1,%s\nput,1,1,-1,%s\n", c.name, c.first, c.second), datasets.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if len(f.Warnings) != min(1, len(c.want)) || !strings.Contains(strings.Join(f.Warnings, ""), c.want) {
			t.Errorf("%v: got %q", c, f.Warnings)
		}
	}
}

func TestParquetWithWhere(t *testing.T) {
	name := filepath.Join(t.TempDir(), "book.parquet")
	w, err := datafile.Create(name, []datafile.Column{{Name: "desk", Type: datafile.Int}, {Name: "payoff", Type: datafile.Text},
		{Name: "strike", Type: datafile.Float}, {Name: "steps", Type: datafile.Float}, {Name: "quantity", Type: datafile.Int}})
	if err == nil {
		err = w.Write([]datafile.Values{{Ints: []int64{1, 2}}, {Texts: []string{"call", "put"}},
			{Floats: []float64{1, 1.234}}, {Floats: []float64{3, 4}}, {Ints: []int64{5, -6}}})
	}
	if err != nil || w.Commit() != nil {
		t.Fatal("cannot write", err)
	}
	if f, err := Read(t.Context(), name, datasets.Options{Where: []string{"desk=2"}}); err != nil || show(f) != `2:put 1.234 4 -6 ["2"];` {
		t.Errorf("got %+v, %v", f, err)
	}
}

func TestRefusals(t *testing.T) {
	for content, want := range map[string]string{
		"a,b\n1,2\n":                                      "payoff, strike, steps and quantity",
		"payoff,strike,steps\ncall,1,1\n":                 `no column "quantity"`,
		"payoff,strike (%),steps,quantity\ncall,1,1,1\n":  `"strike (%)" is in percent`,
		"payoff,strike,steps,qty (000s)\ncall,1,1,1\n":    `"qty (000s)" is in percent or thousands`,
		"strike," + names + "1,call,1,1,1\n":              "could each be the strike",
		names:                                             "no positions",
		names + "straddle,1,1,1\n":                        `row 2, column "payoff": unknown payoff "straddle"`,
		names + "call,,1,1\n":                             `row 2, column "strike": the strike is missing`,
		names + "call,102%,1,1\n":                         `column "strike": "102%"`,
		names + "call,1,2.5,1\n":                          `column "steps": "2.5"`,
		names + "call,1,10001,1\n":                        "limit of 10000",
		names + "call,1,1,1e99\n":                         `column "quantity": quantity 1e+99`,
		names + "call,1,1,1,000\n":                        "row 2 has more cells",
		names + "call,1,1,\"1,000\"\n":                    "--decimal",
		names + "call,1,1,1\n\nTotal,,,1\n":               `row 4, column "payoff"`,
		names + "call,1,1,1\n# call,1,1,1\n":              `row 3, column "payoff"`,
		names + strings.Repeat("call,1,1,1\n", MaxRows+1): "limit of 10,000",
	} {
		if _, err := readText(t, content, datasets.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.80q: got %v, want %s", content, err, want)
		}
	}
	if _, err := readText(t, names, datasets.Options{From: "2020"}); err == nil || !strings.Contains(err.Error(), "--from") {
		t.Errorf("got %v", err)
	}
}

func FuzzRead(f *testing.F) {
	for content := range books {
		f.Add(content)
	}
	f.Fuzz(func(t *testing.T, content string) {
		book, err := readText(t, content, datasets.Options{})
		if err != nil {
			return
		}
		for i, p := range book.Book {
			if p.Validate() != nil || len(book.Extra[i]) != len(book.ExtraNames) || i > 0 && book.Rows[i] <= book.Rows[i-1] {
				t.Fatalf("position %d of %s", i, show(book))
			}
		}
	})
}
