//go:build !linux

package heap

const ballastBytes = 0

func adviseHugePages() {}
