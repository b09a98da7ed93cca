package jsontable

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/hedgelab/hedgelab/internal/base/column"
)

func tablesOf(t testing.TB, text string) ([]*Table, error) {
	d, err := Parse(t.Context(), []byte(text))
	if err != nil {
		return nil, err
	}
	return d.Tables()
}

// spell gives each column as name=cells.
func spell(t testing.TB, table *Table) string {
	var columns []string
	for i, c := range table.Columns {
		if c.Type == column.Other {
			continue
		}
		var cells []string
		_ = table.Scan([]int{i}, func(rows int, v []column.Vector) error {
			for row := range rows {
				cells = append(cells, string(v[0].Text(row)))
			}
			return nil
		})
		if len(cells) != table.Rows {
			t.Fatalf("%d cells in %d rows", len(cells), table.Rows)
		}
		columns = append(columns, c.Name+"="+strings.Join(cells, ","))
	}
	return strings.Join(columns, " ")
}

func TestReadings(t *testing.T) {
	for text, want := range map[string]string{
		`{"a":{"k":1,"q":"x\u00e9"},"b":{"q":true}}`:                "=a,b k=1, q=xé,true | =k,q a=1,xé b=,true",
		`{"AAPL":{"qty":1},"MSFT":{"qty":2}}`:                       "symbol=AAPL,MSFT qty=1,2",
		`{"qty":{"AAPL":1,"MSFT":2}}`:                               "=qty AAPL=1 MSFT=2 | symbol=AAPL,MSFT qty=1,2",
		`[{"id":7,"legs":[{"k":1},{"k":2}]},{"legs":[{"k":3}]}]`:    "k=1,2,3 id=7,7, | id=7,",
		`{"0":{"0":1,"1":2,"2":3},"1":{"0":4,"1":5,"2":6}}`:         "=0,1,2 0=1,2,3 1=4,5,6",
		`[[9007199254740993,1.5],[2]]`:                              "=9007199254740993,2 =1.5,",
		`{"t":["2020-01-13"],"bid":{"px":[1]},"ask":{"px":[2]}}`:    "t=2020-01-13 bid.px=1 ask.px=2",
		`{"index":[["2020-01-13","A"]],"columns":[0],"data":[[1]]}`: "=2020-01-13 =A 0=1",
	} {
		tables, err := tablesOf(t, text)
		var got []string
		for _, table := range tables {
			got = append(got, spell(t, table))
		}
		if err != nil || strings.Join(got, " | ") != want {
			t.Errorf("%s: got %q, %v", text, got, err)
		}
	}
}

// Rows that join up from the second price to the first do not have the open before the close.
func TestCandlesTheOtherWayRoundStayUnnamed(t *testing.T) {
	for format, want := range map[string]string{"[%[1]d,%[2]d,99,1,%[3]d]\n": "time open high low close", "[%[1]d,%[3]d,99,1,%[2]d]\n": "    "} {
		for _, step := range []int{1, -1} {
			var text string
			for i := range 12 {
				day := 20 + step*i
				text += fmt.Sprintf(format, 1578873600+day*column.Day, day, day+1)
			}
			if tables, err := tablesOf(t, text); err != nil || strings.Join(tables[0].Names(), " ") != want {
				t.Errorf("%s: got %q, %v", text, tables[0].Names(), err)
			}
		}
	}
}

func TestTooManyColumns(t *testing.T) {
	if _, err := tablesOf(t, "[["+strings.Repeat("1,", column.MaxColumns)+"1]]"); !errors.Is(err, column.ErrTooManyColumns) {
		t.Errorf("got %v", err)
	}
}

// FuzzParse has encoding/json as its twin, for what both accept.
func FuzzParse(f *testing.F) {
	f.Add([]byte(`{"a":[1,-2.5e3,"x\n",null,{"b":true}],"c":{"2020-01-13":{"d":[[1,2]]}}}`))
	f.Add([]byte(`{"columns":["a"],"index":[1],"data":[[1]]}`))
	f.Add([]byte(`{"A":[{"t":1}],"B":{"x":{"1":2},"y":{"1":3}}}`))
	f.Fuzz(func(t *testing.T, text []byte) {
		d, err := Parse(t.Context(), text)
		start := bytes.TrimLeft(text, " \t\r\n")
		switch valid := json.Valid(text); {
		case err != nil && valid && (start[0] == '{' || start[0] == '[') && !strings.Contains(err.Error(), "deep"):
			t.Fatalf("refused: %v", err)
		case err != nil:
			return
		case !valid && d.count(0) == 1 && !bytes.Contains(text, []byte("NaN")) && !bytes.Contains(text, []byte("Infinity")):
			t.Fatal("accepted")
		}
		tables, _ := d.Tables()
		for _, table := range tables {
			spell(t, table)
		}
	})
}
