// Package reuse spares hot loops the allocation of their working memory.
package reuse

import "slices"

// Sized returns n elements, in s's memory if that has room. They hold whatever was left there.
func Sized[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }
