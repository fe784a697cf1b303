// Package delta writes a text as its difference from another. Two texts go in, and
// out comes a short one from which Apply rebuilds the second.
//
// A delta is never empty, and is UTF-8 if the texts are, so it travels in JSON. It is
// a series of "start,length,size:new", each of which copies some bytes of the base
// and adds size new ones. Both directions take linear time.
package delta

import (
	"strconv"
	"strings"
	"unicode/utf8"
)

// block is the length of the shortest stretch that is worth copying.
const block = 16

// A Base is a text that others are compared with. The zero value is the empty text.
type Base struct {
	text   string
	blocks map[string]int // where each whole block first starts
}

// Reset makes a text the base.
func (b *Base) Reset(text string) {
	if b.text = text; b.blocks == nil {
		b.blocks = map[string]int{}
	}
	clear(b.blocks)
	for at := (len(text)/block - 1) * block; at >= 0; at -= block {
		b.blocks[text[at:at+block]] = at
	}
}

// To returns the delta from the base to a text.
func (b *Base) To(text string) string {
	var out []byte
	from, length, done := 0, 0, 0 // the last copy, which ends at text[done]
	flush := func(added string) {
		out = append(strconv.AppendInt(out, int64(from), 10), ',')
		out = append(strconv.AppendInt(out, int64(length), 10), ',')
		out = append(append(strconv.AppendInt(out, int64(len(added)), 10), ':'), added...)
	}
	for at := 0; at+block <= len(text); at++ {
		source, ok := b.find(text[at:at+block], from+length)
		if !ok {
			continue
		}
		start, end := b.widen(text, done, at, source-at)
		if start > 0 {
			flush(text[done:start])
		}
		from, length, done, at = start+source-at, end-start, end, end-1
	}
	flush(text[done:])
	return string(out)
}

// find looks for a block just after the last copy, since a state repeats itself and
// the first place that has the block seldom goes on in the same way.
func (b *Base) find(wanted string, near int) (int, bool) {
	if at := strings.Index(b.text[near:min(near+4*block, len(b.text))], wanted); at >= 0 {
		return near + at, true
	}
	at, ok := b.blocks[wanted]
	return at, ok
}

// widen returns the whole characters round a block of a text, from done on, that the base has at an offset.
func (b *Base) widen(text string, done, at, offset int) (start, end int) {
	start, end = at, at+block
	for start > done && start+offset > 0 && text[start-1] == b.text[start-1+offset] {
		start--
	}
	for end < len(text) && end+offset < len(b.text) && text[end] == b.text[end+offset] {
		end++
	}
	for limit := start + utf8.UTFMax; start < limit && !utf8.RuneStart(text[start]); {
		start++
	}
	for limit := end - utf8.UTFMax; end > limit && end < len(text) && !utf8.RuneStart(text[end]); {
		end--
	}
	return start, end
}

// Apply rebuilds a text from its base and its delta. It stops at a part that does not fit.
func Apply(base, delta string) string {
	var text strings.Builder
	text.Grow(len(base) + len(delta))
	number := func(end string, most int) (int, bool) {
		digits, rest, _ := strings.Cut(delta, end)
		n, err := strconv.Atoi(digits)
		delta = rest
		return n, err == nil && n >= 0 && n <= most
	}
	for delta != "" {
		from, okFrom := number(",", len(base))
		length, okLength := number(",", len(base)-from)
		size, okSize := number(":", len(delta))
		if !okFrom || !okLength || !okSize || size > len(delta) {
			break
		}
		text.WriteString(base[from : from+length])
		text.WriteString(delta[:size])
		delta = delta[size:]
	}
	return text.String()
}
