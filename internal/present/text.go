// Package present words results for people. The engine's reports go in;
// sentences, and the pieces that a trace is drawn from, come out. The command
// line and the editors all take them from here, so they never disagree.
//
// Nothing here knows a terminal or a protocol: colour and layout are the caller's.
package present

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"maudelens/internal/straybyte"
)

// Count words a number of things, as in "12,345 states".
func Count[N int | int64](n N, noun string) string {
	digits := strconv.FormatInt(int64(n), 10)
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	if n != 1 {
		noun += "s"
	}
	return digits + " " + noun
}

// Shorten cuts a text to at most that many characters.
func Shorten(text string, most int) string {
	kept, characters := 0, 0
	for i := range text {
		if characters++; characters == most {
			kept = i
		} else if characters > most {
			return text[:kept] + "…"
		}
	}
	return text
}

// Brief shortens a text and puts it on one line.
func Brief(text string, most int) string {
	return Shorten(strings.Join(strings.Fields(Shorten(text, 4*most)), " "), most)
}

// Printable drops characters that were cut in two, and turns line breaks, tabs
// and terminal controls into spaces.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		if b, ok := straybyte.Byte(r); ok {
			r = straybyte.Legible(b)
		}
		switch {
		case r == utf8.RuneError:
			return -1
		case unicode.IsControl(r):
			return ' '
		}
		return r
	}, text)
}
