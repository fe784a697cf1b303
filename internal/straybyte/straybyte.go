// Package straybyte carries through UTF-8 text the bytes of string literals that
// are not UTF-8.
//
// Maude reads a file as bytes, so a Latin-1 é is a string of length one. Each such
// byte stands in the text as one private-use character, which keeps the text valid
// and its columns right. Restore undoes Rune.
package straybyte

import (
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

const base = 0xF700

// Rune returns the character that stands for a byte from 0x80 up.
func Rune(b byte) rune { return base + rune(b) }

// Byte returns the byte that a character stands for, if it does.
func Byte(r rune) (byte, bool) { return byte(r), r >= Rune(0x80) && r <= Rune(0xFF) }

// Legible returns the character that a byte most likely meant. Windows-1252 is
// Latin-1 with punctuation in place of all control codes but five.
func Legible(b byte) rune {
	if r := charmap.Windows1252.DecodeByte(b); r != utf8.RuneError {
		return r
	}
	return rune(b)
}

// Restore returns a text with the bytes that its characters stand for.
func Restore(text string) string {
	if !strings.Contains(text, "\xef") { // which starts each of them
		return text
	}
	var restored strings.Builder
	for len(text) > 0 {
		r, size := utf8.DecodeRuneInString(text)
		if b, ok := Byte(r); ok {
			restored.WriteByte(b)
		} else {
			restored.WriteString(text[:size])
		}
		text = text[size:]
	}
	return restored.String()
}
