package lsp

import (
	"strings"
	"testing"

	"go.lsp.dev/protocol"
	"pgregory.net/rapid"
)

func TestMapperOffset(t *testing.T) {
	const text = "a𝛗ψb\r\nc\rd\n"
	for _, c := range []struct {
		encoding        encoding
		line, character uint32
		want            int32
	}{
		{encodingUTF16, 0, 1, 1},
		{encodingUTF16, 0, 2, 1}, // inside a surrogate pair
		{encodingUTF16, 0, 3, 5},
		{encodingUTF16, 0, 4, 7},
		{encodingUTF16, 0, 99, 8}, // before the line break
		{encodingUTF8, 0, 3, 1},   // inside a character
		{encodingUTF8, 0, 5, 5},
		{encodingUTF8, 1, 0, 10},
		{encodingUTF8, 2, 1, 13},
		{encodingUTF8, 1 << 31, 1 << 31, 14},
	} {
		if got := newMapper(text, c.encoding).offset(protocol.Position{Line: c.line, Character: c.character}); got != c.want {
			t.Errorf("%s %d:%d is at %d, want %d", c.encoding, c.line, c.character, got, c.want)
		}
	}
}

func TestMapperRoundTrip(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		pieces := rapid.SliceOf(rapid.SampledFrom([]string{"a", "ψ", "𝛗", "\n", "\r\n", " "})).Draw(t, "pieces")
		m := newMapper(strings.Join(pieces, ""), rapid.SampledFrom([]encoding{encodingUTF8, encodingUTF16}).Draw(t, "encoding"))
		for _, n := range rapid.SliceOf(rapid.IntRange(0, len(pieces))).Draw(t, "prefixes") {
			offset := int32(len(strings.Join(pieces[:n], "")))
			if got := m.offset(m.position(offset)); got != offset {
				t.Fatalf("%d comes back as %d", offset, got)
			}
		}
	})
}

func TestWording(t *testing.T) {
	for got, want := range map[string]string{
		codeBlock("a```b"): "````maude\na```b\n````",
		outcome{output: "reduce in M : a .\nresult S: b\n"}.summary():                         "S: b",
		outcome{output: "search\n\nSolution 1\n\nSolution 2\nNo more solutions.\n"}.summary(): "2 solutions",
		outcome{output: "search\n\nNo solution.\nstates: 3\n"}.summary():                      "no solution",
		outcome{output: "Solution 1\n", failure: "it was cancelled"}.summary():                "1 solution so far: it was cancelled",
	} {
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
