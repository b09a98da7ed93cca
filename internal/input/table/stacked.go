package table

import (
	"slices"
	"strings"

	"github.com/hedgelab/hedgelab/internal/input/header"
)

// qualify joins a price's name to the words stacked on it, since "Real" over "Price" is not the price.
func (l *layout) qualify(above []row, main row) {
	at := slices.IndexFunc(above, func(r row) bool { return r.number == main.number })
	for i := range l.columns {
		name := header.Parse(main.cell(i))
		if name.PriceRank() == 0 {
			continue
		}
		qualifies := func(j int) bool {
			return 0 <= j && j < len(above) && above[j].number-main.number == j-at && !blankAfterFirst(above[j]) && above[j].qualifierAt(i, main)
		}
		words := []string{name.Text()}
		for j := at - 1; qualifies(j); j-- {
			words = slices.Insert(words, 0, above[j].cell(i))
		}
		for j := at + 1; qualifies(j); j++ {
			words = append(words, above[j].cell(i))
		}
		if len(words) > 1 {
			c := &l.columns[i]
			rest := slices.DeleteFunc(slices.Clone(c.Levels[1:]), func(n header.Name) bool { return slices.Contains(words, n.Text()) })
			joined := strings.Join(words, " ")
			c.aliases = append(c.aliases, name, header.Parse(c.Name))
			c.Name, c.Levels = joined, slices.Insert(rest, 0, header.Parse(joined))
		}
	}
}

// qualifierAt allows for a ticker that spells a qualifier: it stands over the open or the volume too.
func (r row) qualifierAt(col int, main row) bool {
	text := r.cell(col)
	for i, other := range r.cells {
		if other == text && header.Parse(main.cell(i)).BarField() {
			return false
		}
	}
	return header.Parse(text).Qualifier()
}

// nameBlocks gives each of several tables side by side the title that stands
// over it, so that its Close can be told from the next one's.
func (l *layout) nameBlocks(above []row, main row, b body) {
	if len(b.dates) < 2 {
		return
	}
	for _, r := range above[max(0, len(above)-maxHeaderRows):] {
		if titles := r.blockTitles(b.dates); titles != nil && r.number < main.number {
			l.entitle(titles, main, b)
			return
		}
	}
}

// blockTitles returns a different title for each block, or nil. One may follow a label such as "Security".
func (r row) blockTitles(starts []int) (titles []string) {
	for _, start := range starts {
		title := r.cell(start)
		if title == "" || header.Parse(title).Ticker() {
			title = r.cell(start + 1)
		}
		if title == "" || header.Parse(title).Known() || kindOf([]byte(title)) == date || slices.Contains(titles, title) {
			return nil
		}
		titles = append(titles, title)
	}
	return titles
}

func (l *layout) entitle(titles []string, main row, b body) {
	for i := b.dates[0]; i < len(l.columns); i++ {
		at, isStart := slices.BinarySearch(b.dates, i)
		switch name := main.cell(i); {
		case isStart:
		case name != "":
			l.columns[i].Name, l.columns[i].Levels = name+" "+titles[at-1], header.Levels(name, titles[at-1])
		case slices.Contains(b.numbers, i):
			l.columns[i].Name, l.columns[i].Levels = titles[at-1], header.Levels(titles[at-1])
		}
	}
}
