package table

// In moves the reader to another column, keeping what it knows of the decimal
// mark. That serves a table whose columns all hold the same quantity.
func (n *Numbers) In(col int) *Numbers {
	n.col = col
	return n
}
