package cell

import (
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"
)

const monthNames = `january february march april may june july august september october november december
januar februar märz april mai juni juli august september oktober november dezember
jänner feber mrz april mai juni juli august september oktober november dezember
janvier février mars avril mai juin juillet août septembre octobre novembre décembre
janv fevrier mars avril mai juin juillet aout sept oct nov dec
enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre
janeiro fevereiro março abril maio junho julho agosto setembro outubro novembro dezembro
gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre
januari februari maart april mei juni juli augustus september oktober november december
januari februari mrt april maj juni juli augusti september oktober november december
stycznia lutego marca kwietnia maja czerwca lipca sierpnia września października listopada grudnia
января февраля марта апреля мая июня июля августа сентября октября ноября декабря
январь февраль март апрель май июнь июль август сентябрь октябрь ноябрь декабрь
ocak şubat mart nisan mayıs haziran temmuz ağustos eylül ekim kasım aralık`

// fillerWords may stand in a date and add nothing to it.
const fillerWords = `monday tuesday wednesday thursday friday saturday sunday mon tue tues wed thu thur thurs fri sat sun
st nd rd th of at de t m г 年 月 日 년 월 일`

var dateWords = sync.OnceValue(func() map[string]int {
	words := map[string]int{}
	for i, name := range strings.Fields(monthNames) {
		letters := []rune(name)
		for _, n := range []int{3, 4, len(letters)} {
			words[string(letters[:min(n, len(letters))])] = i%12 + 1
		}
	}
	delete(words, "jui") // juin or juillet
	for _, word := range strings.Fields(fillerWords) {
		words[word] = 0
	}
	return words
})

// dateWord returns the month that a word names, or 0 for a filler.
func dateWord(b []byte) (month int, known bool) {
	var room [32]byte
	lower := room[:0]
	for _, r := range string(b) {
		lower = utf8.AppendRune(lower, unicode.ToLower(r))
	}
	month, known = dateWords()[string(lower)]
	return month, known
}
