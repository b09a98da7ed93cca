package flow

// Temporal warns of a payload at 512 KiB. It allows 4 MiB in all that one workflow task
// starts, 2,000 pending activities or children, and 51,200 events or 50 MiB in a history.
// These keep every workflow well inside, although JSON makes bytes a third larger.
const (
	// MaxInFlight is the most shards that a study has queued or running.
	MaxInFlight = 1024
	// inlineOrder is the largest order that is repeated in every task of a wave.
	inlineOrder = 1 << 10
	// fanIn is how many new summaries one workflow merges.
	fanIn = 16
	// inlineSummary is the largest summary that passes through a history.
	inlineSummary = 64 << 10
	// inlineMerge is the most bytes of such summaries that one merge takes.
	inlineMerge = 370 << 10
)
