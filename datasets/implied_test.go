package datasets

import (
	"fmt"
	"strings"
	"testing"
)

// rowsOf reads "13=1 14T09:30=2" as rows in January 2020.
func rowsOf(t *testing.T, rows string, kind Kind) *Series {
	t.Helper()
	s, err := readText(t, "Date,X\n2020-01-"+strings.NewReplacer(" ", "\n2020-01-", "=", ",").Replace(rows), Options{Kind: kind, KeepZeros: kind == Prices})
	must(t, err)
	return s
}

func TestJoinImplied(t *testing.T) {
	const week = "06=1 07=1 08=1 09=1 10=1 13=1"
	for _, c := range []struct{ prices, vol, want, how string }{
		{"06=1 07=1 08=1 09=1", "07=20 09=30 10=40", "[NaN 0.2 0.2 0.3]", "percent a year (median 25)|from 2020-01-07 (1 of 3 take an older one)"},
		{"06=1 07=1", "03=0.5 07=2.5 08=50 09=50 10=50", "[0.5 2.5]", "fractions"},
		{"06=1", "06=2.5%", "[0.025]", "percent"},
		{week, "06=20", "[0.2 0.2 0.2 0.2 0.2 0.2]", "5 of 6"},
		{"06=1 07=1", "06T16:15=20 07T16:15=30", "[0.2 0.3]", "latest value"},
		{"06T05:00=1 07T05:00=1", "06=20 07=30", "[0.2 0.3]", "latest value"},
		{"06=1 07=1", "06T10:00=10 06T15:00=20 07T10:00=30 07T15:00=40 08T00:00=50", "[0.2 0.4]", "end of that day"},
		{"06T10:00=1 06T15:00=1 07T00:00=1 07T09:00=1 07T10:00=1 07T11:00=1 07T12:00=1 07T13:00=1 07T14:00=1 08T10:00=1", "06=20 07=30 08=40",
			"[NaN NaN 0.2 0.2 0.2 0.2 0.2 0.2 0.2 0.3]", "day before"},
		{"06T10:00=1 06T11:00=1 06T12:00=1", "06T10:00=10 06T11:01=20 06T12:01=30", "[0.1 0.1 0.2]", "latest value"},
		{"06T10:00-05:00=1 06T11:00-05:00=1", "06T16:00+01:00=10 06T17:01+01:00=20", "[0.1 0.1]", "latest value"},
		// Without a zone, 11:00 could be later than 10:00 in New York.
		{"06T10:00-05:00=1 06T11:00-05:00=1", "06T10:00=10 06T11:00=20 06T12:00=30", "[0.1 0.2]", "latest value"},
	} {
		got, how, err := rowsOf(t, c.prices, Prices).JoinImplied(rowsOf(t, c.vol, Prices))
		if must(t, err); fmt.Sprint(got) != c.want {
			t.Errorf("%s with %s: got %v, want %s", c.prices, c.vol, got, c.want)
		}
		for part := range strings.SplitSeq(c.how, "|") {
			if !strings.Contains(how, part) {
				t.Errorf("%q lacks %q", how, part)
			}
		}
	}
	got, _, err := rowsOf(t, "06=0.01 07=0.01", Returns).JoinImplied(rowsOf(t, "03=10 06=20 07=30", Prices))
	if must(t, err); fmt.Sprint(got) != "[NaN 0.2 0.3]" {
		t.Errorf("the three prices of two returns got %v", got)
	}
	for _, c := range []struct{ prices, vol, want string }{
		{week + " 14=1", "06=20", "2020-01-14|2020-01-06|more than 5 rows|--to 2020-01-06"},
		{week, "03=20 20=20", "2020-01-13|2020-01-03|gap"},
		{"30=1 31=1", "02=20 31=20", "2020-01-30|2020-01-02"},
		{week, "14=20", "starts on 2020-01-14"},
		{week, "06=20 07=0 08=20", "0 on 2020-01-07|positive"},
	} {
		_, _, err := rowsOf(t, c.prices, Prices).JoinImplied(rowsOf(t, c.vol, Prices))
		wantError(t, err, strings.Split("--implied|"+c.want, "|")...)
	}
	undated := &Series{Kind: Prices, Values: []float64{1}}
	_, _, err = undated.JoinImplied(rowsOf(t, week, Prices))
	wantError(t, err, "prices have no dates")
	_, _, err = rowsOf(t, week, Prices).JoinImplied(undated)
	wantError(t, err, "series has no dates")
}

func TestPriceIndex(t *testing.T) {
	for date, want := range map[string]int{"2019": 0, "2020-01-07": 1, "2020-01-08": 2, "2020-02": 3} {
		for kind, shift := range map[Kind]int{Prices: 0, Returns: 1} {
			if got, err := rowsOf(t, "06=1 07=1 09=1", kind).PriceIndex("--start", date); err != nil || got != want+shift {
				t.Errorf("%s in %s: got %d, %v", date, kind, got, err)
			}
		}
	}
	_, err := rowsOf(t, "06=1", Prices).PriceIndex("--start", "soon")
	wantError(t, err, `--start "soon"`)
	_, err = (&Series{Kind: Prices, Values: []float64{1}}).PriceIndex("--start", "2020")
	wantError(t, err, "--start needs dates")
}
