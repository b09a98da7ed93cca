// Package flags defines the settings of every command, and reads them from the
// text that a command line or a study file gives.
package flags

import "slices"

// The commands that take flags.
const (
	Run        = "run"
	Exact      = "exact"
	Replay     = "replay"
	Data       = "data"
	Fit        = "fit"
	Sweep      = "sweep"
	Risk       = "risk"
	Strategies = "strategies"
)

// Flag is one setting.
type Flag struct {
	Name string
	// Value names the argument in help. It is empty for a switch.
	Value string
	Help  string
	// Default is used as if it had been typed. It is empty where there is none,
	// or where it depends on other flags.
	Default  string
	Choices  []string
	Repeats  bool
	Numeric  bool // so a sweep can vary it
	Commands []string
}

var (
	everyCommand = []string{Run, Exact, Replay, Data, Fit, Sweep, Risk, Strategies}
	studies      = []string{Run, Replay, Sweep, Risk}
	priced       = []string{Run, Replay, Sweep, Risk, Exact}
	oneOption    = []string{Run, Replay, Sweep, Exact}
	simulated    = []string{Run, Sweep, Risk}
	modelled     = []string{Run, Sweep, Risk, Exact}
	historical   = []string{Replay, Sweep, Risk}
	reading      = []string{Run, Replay, Sweep, Risk, Data, Fit}
)

func number(name, value, byDefault, help string, commands []string) Flag {
	return Flag{Name: name, Value: value, Default: byDefault, Help: help, Numeric: true, Commands: commands}
}

func text(name, value, help string, commands ...string) Flag {
	return Flag{Name: name, Value: value, Help: help, Commands: commands}
}

// choice takes its first choice as the default.
func choice(name, help string, commands []string, choices ...string) Flag {
	return Flag{Name: name, Value: "NAME", Default: choices[0], Help: help, Choices: choices, Commands: commands}
}

func (f Flag) repeated() Flag {
	f.Repeats = true
	return f
}

func (f Flag) detected() Flag {
	f.Default = ""
	return f
}

// catalog is in the order of help. A name may stand twice, for different commands.
var catalog = []Flag{
	text("vary", "FLAG=VALUES", "a numeric flag and its values: a,b,c or from:to:step", Sweep).repeated(),

	choice("payoff", "what is sold", oneOption, "call", "put", "digital-call", "digital-put"),
	number("strike", "PRICE", "", "strike (default: the spot, which is 100 in a replay)", oneOption),
	number("steps", "N", "7", "hedging steps to expiry, at most 10000", oneOption),
	number("maturity", "YEARS", "", "time to the last expiry (default: steps / 252)", priced),
	number("rate", "ANNUAL", "0", "interest rate, continuously compounded", priced),
	text("strategy", "NAME[:key=value]", "a hedge to compare (default: student-t, gaussian, unhedged); see backtest strategies", studies...).repeated(),
	number("cost", "FRACTION", "0", "one-way fee on each trade; 0.001 is 10 basis points", studies),
	number("horizon", "STEPS", "", "stop early and mark open options at the model price", simulated),
	number("premium", "PRICE", "", "what is taken in (default: the exact or the model price)", studies),
	choice("model", "prices options and forecasts VaR where the market has no exact price", studies, "student-t", "gaussian"),
	choice("model", "what to fit", []string{Fit}, "student-t", "gaussian", "garch", "garch-t"),

	choice("market", "how prices move", simulated, "student-t", "gaussian", "gbm", "garch", "bootstrap"),
	choice("market", "how prices move", []string{Exact}, "student-t", "gaussian"),
	number("spot", "PRICE", "100", "starting price", modelled),
	number("nu", "NU", "3", "Student-t degrees of freedom, above 2; in a replay also \"fit\"", priced),
	number("sigma", "PRICE", "1", "standard deviation of one step in the additive markets", modelled),
	number("vol", "ANNUAL", "", "volatility, instead of --sigma (default for gbm and garch: 0.2)", modelled),
	number("drift", "ANNUAL", "", "expected growth, continuously compounded (default: the rate)", simulated),
	number("omega", "VARIANCE", "", "garch: constant in the variance of one step's return, instead of --vol", simulated),
	number("alpha", "WEIGHT", "0.08", "garch: weight of the last squared return", simulated),
	number("beta", "WEIGHT", "0.9", "garch: weight of the last variance", simulated),
	number("start-vol", "ANNUAL", "", "garch: volatility of the first step (default: the long-run or the fitted one)", simulated),
	choice("shocks", "garch: law of the shocks", simulated, "student-t", "gaussian"),
	number("block-length", "STEPS", "1", "bootstrap: mean length of a run of consecutive returns", simulated),
	text("keep-mean", "", "bootstrap: keep the history's mean return as the drift", simulated...),
	number("density-at", "CHANGE", "0", "total price change at which to give the density", []string{Exact}).repeated(),

	text("source", "SOURCE", "history for the garch or the bootstrap market", Run),
	text("source", "SOURCE", "history to replay, or to feed the garch or the bootstrap market", Sweep, Risk),
	number("lookback", "ROWS", "252", "replay: changes that σ is estimated from", historical),
	number("stride", "ROWS", "1", "replay: rows between the starts of windows", historical),
	choice("changes", "replay: how history's moves carry over", historical, "relative", "absolute"),
	choice("vol-model", "replay: how σ is estimated", historical, "rolling", "ewma", "garch"),

	text("column", "COLUMN", "the column of values, by name or number from 1", reading...),
	text("date-column", "COLUMN", "the column of dates, or \"none\" to keep the file's order", reading...),
	text("sheet", "SHEET", "the sheet of a workbook, by name or number from 1", reading...),
	text("where", "COLUMN=VALUE", "keep only these rows, such as one ticker", reading...).repeated(),
	text("from", "DATE", "first date to use, as 2008-01-31", reading...),
	text("to", "DATE", "last date to use", reading...),
	choice("kind", "what the values are", reading, "prices", "returns", "percent", "log-returns").detected(),
	choice("date-order", "how to read 01/02/2024", reading, "dmy", "mdy").detected(),
	choice("decimal", "the decimal mark", reading, "point", "comma").detected(),
	text("book-sheet", "SHEET", "as --sheet, for the book when there is a --source too", Risk),
	choice("book-decimal", "as --decimal, for the book when there is a --source too", []string{Risk}, "point", "comma").detected(),

	number("level", "LEVEL", "0.95", "level of VaR and ES", studies).repeated(),
	number("paths", "N", "1e6", "paths to simulate, at most 1e12", simulated),
	number("seed", "N", "1", "seed of the random paths", studies),
	text("workers", "N", "goroutines to use; results do not depend on it (default: one per core)", studies...),

	choice("format", "form of the output", everyCommand, "table", "json", "csv"),
	text("costs", "FILE", "write every path's cost: .parquet, .arrow or .csv", Run, Replay, Risk),
	text("html", "FILE", "write a self-contained report", studies...),
	text("out", "FILE", "save the clean series: .parquet, .arrow or .csv", Data),
	text("config", "FILE", "a TOML study file with flag names as keys; the command line wins", Run, Exact, Replay, Data, Fit, Sweep, Risk),
}

// Of returns the flags of a command.
func Of(command string) []Flag {
	return slices.DeleteFunc(slices.Clone(catalog), func(f Flag) bool { return !slices.Contains(f.Commands, command) })
}

// Find returns a command's flag by name.
func Find(command, name string) (Flag, bool) {
	for _, f := range catalog {
		if f.Name == name && slices.Contains(f.Commands, command) {
			return f, true
		}
	}
	return Flag{}, false
}

// Argument returns the name under which a command's argument is kept among its
// values, or "" if it takes none.
func Argument(command string) string {
	switch command {
	case Replay, Data, Fit:
		return "source"
	case Risk:
		return "book"
	}
	return ""
}
