//go:build unix

package main

import (
	"syscall"
	"testing"
)

func TestAPipeInAFolderIsSkipped(t *testing.T) {
	enterFolder(t, map[string]string{"a.maude": "fmod A is\nsort S .\nendfm\n"})
	if err := syscall.Mkfifo("b.maude", 0o600); err != nil {
		t.Fatal(err)
	}
	invoke("fmt", "-l", ".").expect(t, exitFailed, "a.maude")
	invoke("lint", ".").expect(t, exitOK)
}
