//go:build !linux

package memory

// resourceLimits returns nothing: they are read only on Linux.
func resourceLimits() []bound { return nil }
