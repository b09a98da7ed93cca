package portfolio

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/hedgelab/hedgelab/internal/base/lazy"
	"github.com/hedgelab/hedgelab/internal/base/spelling"
	"github.com/hedgelab/hedgelab/internal/input/listed"
)

var (
	// marketSector ends a Bloomberg ticker.
	marketSector = lazy.NewRegexp(` +(EQUITY|INDEX|CURNCY|COMDTY)$`)
	// exchangeSuffix leaves out .A, .B and .C, which are classes of shares.
	exchangeSuffix = lazy.NewRegexp(`(\.[D-Z]|\.[A-Z]{2,4}|[ :][A-Z]{2}|:X[A-Z]{3}|=[A-Z]?)$`)
	exchangePrefix = lazy.NewRegexp(`^(NASDAQ|NYSE|NYSEARCA|ARCA|AMEX|BATS|CBOE|LSE|LON|ETR|XETR|EPA|TSX|ASX|NSE):`)
	// american lists the names that vendors have for the exchanges of the United States.
	american = lazy.NewRegexp(`^([ :.]US|[ :]U[NWQPAF]|\.(O|OQ|N|K|P|Z)|:X(NAS|NYS|ASE)|(NASDAQ|NYSE|NYSEARCA|ARCA|AMEX|BATS|CBOE):)$`)
	// notPrices are the words by which a name says that its series is something else of a ticker's.
	notPrices = lazy.NewRegexp(`\b(IV|IMPLIED|VOL\w*|RET|RETURNS?|DIV\w*|YIELDS?|SPLITS?|OPEN|HIGH|LOW|OPTIONS?|EPS|EARNINGS)\b`)
	// volatilityIndex matches the bare names of those that have listed futures or options, and their weekly roots.
	volatilityIndex  = lazy.NewRegexp(`^(VIX|VIXW|VIXCLS|VXN|VXD|RVX|VVIX|OVX|GVZ|VSTOXX|V2X|V2TX|VDAX|VHSI|VXJ|INDIAVIX)$`)
	volatilityFuture = lazy.NewRegexp(`^(VX|UX)`)
	notWords         = lazy.NewRegexp(`[^\pL\pN]+`)
	shareClass       = lazy.NewRegexp(`[-./ ]([A-C])$`)
)

// ticker drops what vendors put around a name, but for the exchange.
func ticker(name string) string {
	name = strings.TrimLeft(strings.ToUpper(strings.TrimSpace(name)), "^.$/")
	return marketSector.ReplaceAllString(name, "")
}

// exchangeOf is the same for all of the United States, where one price holds.
func exchangeOf(name string) string {
	found := cmp.Or(exchangePrefix.Compiled().FindString(ticker(name)), exchangeSuffix.Compiled().FindString(ticker(name)))
	return american.ReplaceAllString(found, "US")
}

// bare drops the exchange too, and writes BRK.B, BRK-B and BRK/B as BRKB.
func bare(name string) string {
	return shareClass.ReplaceAllString(exchangeSuffix.ReplaceAllString(exchangePrefix.ReplaceAllString(ticker(name), ""), ""), "$1")
}

// spellings are ever looser. The first under which a name is found decides.
var spellings = [...]func(string) string{strings.TrimSpace, func(name string) string { return strings.ToUpper(strings.TrimSpace(name)) }, ticker, bare}

// directory finds names in a list.
type directory struct {
	names  []string
	places [len(spellings)]map[string][]int
	// byWord is made when first needed.
	byWord map[string][]int
}

func newDirectory(names []string) *directory {
	d := &directory{names: names}
	for s, spell := range spellings {
		d.places[s] = make(map[string][]int, len(names))
		for i, name := range names {
			key := spell(name)
			d.places[s][key] = append(d.places[s][key], i)
		}
	}
	return d
}

// find returns the places of the names that match best.
func (d *directory) find(name string) []int {
	for s, spell := range spellings {
		if places := d.places[s][spell(name)]; places != nil {
			return places
		}
	}
	return nil
}

// within returns the places of longer names that have a ticker among their words, as files' names do: nasdaq-aapl,
// "GE Historical Data". A ticker of one or two letters is too common a word, and must stand first or in brackets.
func (d *directory) within(name string) (places []int) {
	const shortest = 3
	if d.byWord == nil {
		d.indexWords()
	}
	word := bare(name)
	for _, i := range d.byWord[word] {
		long := strings.ToUpper(d.names[i])
		if len(word) >= shortest || wordsOf(long)[0] == word || strings.Contains(long, "("+word+")") {
			places = append(places, i)
		}
	}
	return places
}

func wordsOf(name string) []string {
	return strings.Fields(notWords.ReplaceAllString(strings.ToUpper(name), " "))
}

// indexWords leaves out names that are too short to be more than a ticker, and those of something other than prices.
func (d *directory) indexWords() {
	const shortestName = 7
	d.byWord = map[string][]int{}
	for i, name := range d.names {
		words := wordsOf(name)
		if len(bare(name)) < shortestName || notPrices.MatchString(strings.Join(words, " ")) {
			continue
		}
		for _, word := range distinct(words, itself) {
			d.byWord[word] = append(d.byWord[word], i)
		}
	}
}

// isVolatilityIndex also takes a file's name that ends in one, such as cboe-vix, but not a future's, such as VIX Sep.
func isVolatilityIndex(name string) bool {
	words := wordsOf(bare(name))
	return len(words) > 0 && volatilityIndex.MatchString(words[len(words)-1])
}

// isOfVolatility reports a volatility index, or the symbol of a future on one.
func isOfVolatility(name string) bool {
	return isVolatilityIndex(name) || volatilityFuture.MatchString(ticker(name)) && listed.ParseFuture(name).Spelling >= listed.MainContract
}

// hint lists the names that are near one that was not found, or else some of all.
func (d *directory) hint(name string) string {
	byBare := d.places[len(spellings)-1]
	var near []string
	for _, key := range spelling.Nearest(bare(name), slices.Sorted(maps.Keys(byBare))) {
		near = append(near, d.at(byBare[key])...)
	}
	switch {
	case near != nil:
		return "near matches: " + someQuoted(near)
	case len(d.names) == 0:
		return "there are none"
	}
	return "nothing is near it among " + someQuoted(d.names)
}

func (d *directory) at(places []int) []string {
	var names []string
	for _, i := range places {
		names = append(names, d.names[i])
	}
	return names
}

// mostListed is how many things a message names.
const mostListed = 5

func some(items []string) string { return firstOf(items, mostListed) }

// firstOf lists the first few items, and counts the rest.
func firstOf(items []string, most int) string {
	if rest := len(items) - most; rest > 0 {
		return strings.Join(items[:most], ", ") + " and " + strconv.Itoa(rest) + " more"
	}
	return strings.Join(items, ", ")
}

func someQuoted(names []string) string {
	quoted := slices.Clone(names)
	for i, name := range quoted[:min(len(quoted), mostListed)] {
		quoted[i] = fmt.Sprintf("%.40q", name)
	}
	return some(quoted)
}
