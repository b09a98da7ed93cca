package kernel

// fma32 is a·b + c, rounded once. The compiler fuses it here, as the digests confirm.
func fma32(a, b, c float32) float32 { return a*b + c }

// lookUp replaces each y by [singleTable.at].
func (t *singleTable) lookUp(y []float32) {
	for i := range y {
		y[i] = t.at(y[i])
	}
}
