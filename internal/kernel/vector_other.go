package kernel

func bestInstructionSet() instructionSet { return plainGo }

func fillVector(_ []float64, _ float64)                                 {}
func addScaledVector(_, _, _ []float64, _ float64)                      {}
func affineVector(_, _ []float64, _, _ float64)                         {}
func mulVector(_, _, _ []float64)                                       {}
func divVector(_, _, _ []float64)                                       {}
func sqrtVector(_, _ []float64)                                         {}
func addSquaredGapVector(_, _, _ []float64)                             {}
func moneynessVector(_, _, _ []float64, _ float64)                      {}
func clampVector(_, _, _, _ []float64)                                  {}
func rampVector(_, _ []float64, _, _, _ float64)                        {}
func jumpVector(_, _ []float64, _, _, _ float64)                        {}
func tradeVector(_, _, _, _, _, _ []float64, _ float64, _, _ *partials) {}
func tradeFreeVector(_, _, _, _, _ []float64, _ *partials)              {}
func powerSumsVector(_ []float64, _ float64, _, _, _, _ *partials)      {}
func atLeastVector(_, _ []float64, _ float64) int                       { return 0 }
func expVector(_, _ []float64)                                          {}
func logVector(_, _ []float64)                                          {}
func wordsVector(_ []float64, _ *Xoshiro)                               {}
func uniformVector(_ []float64)                                         {}
func curveVector(_, _ []float64, _ [][16]float64, _ [][16][2]float64, _, _ float64, _ uint64, _, _, _, _ float64) int {
	return 0
}
func quantileVector(_ []float64, _ [][16]float64, _ [][16][2]float64) int { return 0 }
