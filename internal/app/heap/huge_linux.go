package heap

import (
	"syscall"
	"unsafe"
)

// Go maps its heap in chunks, as it is needed. A block just over two of them long never fits in
// what is free, so Go maps three more. The block is never touched, and takes no memory.
const (
	chunkBytes   = 4 << 20
	ballastBytes = 2*chunkBytes + 1
)

// adviseHugePages saves the first touch of a thousand small pages, which takes 15 ms in some
// virtual machines. Advice holds only for memory that is mapped already, hence the ballast.
func adviseHugePages() {
	ballast := make([]byte, ballastBytes)
	start := uintptr(unsafe.Pointer(&ballast[0])) &^ uintptr(syscall.Getpagesize()-1)
	// It is only advice: where it is refused, pages stay small.
	_, _, _ = syscall.RawSyscall(syscall.SYS_MADVISE, start, 4*chunkBytes, syscall.MADV_HUGEPAGE)
}
