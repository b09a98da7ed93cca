package pricing

// Scratch lends slices, so that stateless code allocates nothing per path.
// The zero value is ready for use by one goroutine.
type Scratch struct{ spare [][]float64 }

// Borrow returns n lanes that hold anything.
func (s *Scratch) Borrow(n int) []float64 {
	if last := len(s.spare) - 1; last >= 0 {
		lanes := s.spare[last]
		s.spare = s.spare[:last]
		if cap(lanes) >= n {
			return lanes[:n]
		}
	}
	return make([]float64, n)
}

// Return takes back what was borrowed.
func (s *Scratch) Return(lanes ...[]float64) { s.spare = append(s.spare, lanes...) }
