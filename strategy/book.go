package strategy

// BookStrategy is a strategy that hedges a book as a whole.
//
// A study asks HedgeBook for the holding. It calls Hedge only to share a loss
// among the book's rows, and takes the answer as that row's own hedge.
type BookStrategy interface {
	Strategy
	// HedgeBook sets dst[i] to the net units to hold on path i until the next date.
	// It must not change or keep the slices in now.
	HedgeBook(dst []float64, now *BookView)
}

// BookView is the present of a whole book on many paths.
type BookView struct {
	// Rows has every row of [option.Book.Legs], in order and at every date. One that
	// has expired has StepsLeft of 0 or less. The Holding of each is the book's.
	Rows []BookRow
	// Holding is the net units chosen at the previous date, 0 at first.
	Holding []float64
	// PnL is what the hedge and any stock have gained so far, less fees and the payoffs
	// that have fallen due. It leaves out the premium and the options still open.
	PnL []float64
	// Err is as in [View].
	Err error
}

// BookRow is one row of a [BookView].
type BookRow struct {
	View
	Written float64 // units sold; negative if bought
}

// wrapper is a strategy that changes how another is followed.
type wrapper interface {
	wrapped() Strategy
	// hedgeBook is to HedgeBook what the wrapper's Hedge is to Hedge.
	hedgeBook(dst []float64, now *BookView, inner BookStrategy)
}

// asWrapper goes by type, since a type that embeds a wrapper has a Hedge of its own.
func asWrapper(s Strategy) (wrapper, bool) {
	switch s.(type) {
	case Every, Band, AtVol, AtImplied, *Every, *Band, *AtVol, *AtImplied:
		w, ok := s.(wrapper)
		return w, ok
	}
	return nil, false
}

// AsBook returns s as a [BookStrategy] if it is one, or if it is one inside this
// package's wrappers, which then act on the net holding.
func AsBook(s Strategy) (BookStrategy, bool) {
	outer, ok := asWrapper(s)
	if !ok {
		whole, ok := s.(BookStrategy)
		return whole, ok
	}
	inner, ok := AsBook(outer.wrapped())
	if !ok {
		return nil, false
	}
	return wrappedBook{inner, outer}, true
}

type wrappedBook struct {
	BookStrategy
	outer wrapper
}

func (w wrappedBook) HedgeBook(dst []float64, now *BookView) {
	w.outer.hedgeBook(dst, now, w.BookStrategy)
}
