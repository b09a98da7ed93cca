package book

import (
	"slices"
	"strconv"
	"strings"

	"github.com/hedgelab/hedgelab/internal/input/header"
	"github.com/hedgelab/hedgelab/internal/input/table"
)

// synonyms are tried only if a required name is absent. Days and contracts are
// not among them: they may be in other units than steps and quantity.
var synonyms = [len(required)][]string{
	payoff:   {"type", "optiontype", "payofftype", "kind", "callput", "putcall"},
	strike:   {"strikeprice", "exerciseprice", "k"},
	steps:    {"nsteps", "numsteps", "stepstoexpiry"},
	quantity: {"qty", "units", "position"},
}

// headerScore counts the required columns that a row names. Half of them make a
// header, so that the error can say which are missing.
func headerScore(cells []string) (score int) {
	var found [len(required)]bool
	for _, text := range cells {
		core := header.Parse(text).Core()
		for i, name := range required {
			if !found[i] && (core == name || slices.Contains(synonyms[i], core)) {
				found[i] = true
				score++
			}
		}
	}
	if score < len(required)/2 {
		return 0
	}
	return score
}

// candidates returns the columns that best fit required column i.
func (r *reader) candidates(i int) (found []int) {
	for _, fits := range []func(header.Name) bool{
		func(n header.Name) bool { return n.Key() == required[i] },
		func(n header.Name) bool { return n.Core() == required[i] },
		func(n header.Name) bool { return slices.Contains(synonyms[i], n.Core()) },
	} {
		if found = r.table.Select(func(c table.Column) bool { return fits(header.Parse(c.Name)) }); len(found) > 0 {
			break
		}
	}
	return found
}

// isScaled reports a name such as "strike (%)" or "quantity (000s)".
func isScaled(text string) bool {
	n := header.Parse(text)
	remark := strings.TrimPrefix(n.Key(), n.Core())
	return n.Percent() || strings.Contains(remark, "000") || strings.Contains(remark, "thousand") || strings.Contains(remark, "million")
}

// checkExtras warns of other columns that seem meant to change a position, which they do not.
func (r *reader) checkExtras() {
	t := r.table
	for j, c := range r.columns[len(required):] {
		name := header.Parse(t.Columns[c].Name).Core()
		text := func(i int) string { return strings.ToLower(strings.TrimSpace(r.Extra[i][j])) }
		for i, p := range r.Book {
			var doubt string
			switch {
			case slices.Contains([]string{"side", "direction", "buysell", "bs", "longshort", "position", "action"}, name) && contradicts(text(i), p.Quantity):
				doubt = "disagrees with the sign of the quantity, which alone counts: negative is written"
			case slices.Contains([]string{"underlying", "underlier"}, name) && text(i) != text(0):
				doubt = "names a second underlying, but all rows are taken to be on one: choose it with --where"
			case slices.Contains([]string{"multiplier", "contractsize", "lotsize"}, name) && text(i) != "1" && text(i) != "":
				doubt = "is not applied: multiply the quantity by it"
			case c == r.columns[quantity]+1 && !t.Typed && (text(i) == "000" || r.ragged && isWhole(text(i))):
				doubt = "may hold the end of a number such as 1,000 or 99,5: put quotes around it"
			default:
				continue
			}
			t.Warn("%s, column %s %s", t.Locate(int32(r.Rows[i])), t.Label(c), doubt)
			break
		}
	}
}

func isWhole(text string) bool { _, err := strconv.Atoi(text); return err == nil }

func contradicts(side string, quantity float64) bool {
	switch side {
	case "sell", "sold", "short", "write", "written", "s":
		return quantity > 0
	case "buy", "bought", "long", "b", "l":
		return quantity < 0
	}
	return false
}
