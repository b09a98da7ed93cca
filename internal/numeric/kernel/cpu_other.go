//go:build !amd64 || purego

package kernel

func bestInstructionSet() instructionSet { return plainGo }
