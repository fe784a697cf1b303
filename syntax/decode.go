package syntax

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"maudelens/internal/straybyte"
)

// MaxFileSize is the size in bytes of the largest file that Decode and Parse take.
const MaxFileSize = 32 << 20

// Why Decode refuses a file.
var (
	ErrTooLarge = fmt.Errorf("the file is larger than the limit of %d MB", MaxFileSize>>20)
	ErrNotText  = errors.New("the file is not text")
)

// Decode returns the text of a file as UTF-8. It drops a byte-order mark, and knows
// UTF-16 with or without one. Line breaks stay as they are.
//
// Otherwise each byte that is not UTF-8 is taken for Latin-1, and the rest stays
// as it is. In a string literal such a byte becomes the character U+F700 above
// it, so that the string can have the bytes that Maude reads.
func Decode(data []byte) (string, error) {
	if len(data) > MaxFileSize {
		return "", ErrTooLarge
	}
	var text string
	if wide := detectUTF16(data); wide != nil {
		decoded, err := wide.NewDecoder().Bytes(data)
		if err != nil {
			return "", fmt.Errorf("%w: %w", ErrNotText, err)
		}
		text = strings.TrimPrefix(string(decoded), byteOrderMark)
	} else {
		text = strings.TrimPrefix(string(data), byteOrderMark)
	}
	if strings.Contains(strings.TrimRight(text, "\x00"), "\x00") {
		return "", ErrNotText
	}
	if utf8.ValidString(text) {
		return text, nil
	}
	var decoded strings.Builder
	eachCharacter(text, func(r rune, _ string) { decoded.WriteRune(r) })
	return decoded.String(), nil
}

// eachCharacter visits the characters of a text that is not all UTF-8, with their bytes.
func eachCharacter(text string, visit func(r rune, bytes string)) {
	literals := stringLiterals(text)
	for at := 0; at < len(text); {
		r, size := utf8.DecodeRuneInString(text[at:])
		if r == utf8.RuneError && size == 1 {
			for len(literals) > 0 && int(literals[0].End) <= at {
				literals = literals[1:]
			}
			if r = straybyte.Legible(text[at]); len(literals) > 0 && int(literals[0].Start) <= at {
				r = straybyte.Rune(text[at])
			}
		}
		visit(r, text[at:at+size])
		at += size
	}
}

// stringLiterals returns the places of the strings in code and in claims, by their start.
func stringLiterals(text string) []Range {
	var literals []Range
	add := func(tokens []Token, shift int32) {
		for _, t := range tokens {
			if t.Text[0] == '"' {
				literals = append(literals, t.Shift(shift))
			}
		}
	}
	tokens, comments := tokenize(text, 0, nil, nil)
	add(tokens, 0)
	for _, comment := range comments {
		if !comment.Bracketed && startsClaim(text[comment.Start:comment.End]) {
			c := readClaim(text, comment)
			add(slices.Concat(c.tokens, slices.Concat(c.following...)), comment.Start)
		}
	}
	slices.SortFunc(literals, func(a, b Range) int { return int(a.Start - b.Start) })
	return literals
}

// Encode returns the bytes of a text in the encoding of the file that it
// replaces, with a byte-order mark if that had one.
func Encode(text string, original []byte) ([]byte, error) {
	for _, mark := range []string{byteOrderMark, "\xff\xfe", "\xfe\xff"} {
		if bytes.HasPrefix(original, []byte(mark)) {
			text = byteOrderMark + text
		}
	}
	wide := detectUTF16(original)
	switch {
	case wide != nil:
		data, err := wide.NewEncoder().Bytes([]byte(text))
		if err != nil {
			return nil, fmt.Errorf("%w: %w", errUnencodable, err)
		}
		return data, nil
	case utf8.Valid(original):
		return []byte(text), nil
	}
	return encodeAs(text, string(original))
}

var errUnencodable = errors.New("the text does not fit the file's encoding")

// encodeAs gives each occurrence of a character the bytes that the same one has in
// a file that is not all UTF-8. A further one is UTF-8 only if some of the file is.
func encodeAs(text, original string) ([]byte, error) {
	spellings, mixed := map[rune][]string{}, false
	eachCharacter(original, func(r rune, bytes string) {
		if r >= utf8.RuneSelf {
			spellings[r], mixed = append(spellings[r], bytes), mixed || len(bytes) > 1
		}
	})
	data := make([]byte, 0, len(text))
	for _, r := range text {
		b, stray := straybyte.Byte(r)
		switch known := spellings[r]; {
		case len(known) > 0:
			data, spellings[r] = append(data, known[0]...), known[1:]
		case stray:
			data = append(data, b)
		case mixed:
			data = utf8.AppendRune(data, r)
		default:
			b, ok := charmap.Windows1252.EncodeRune(r)
			if !ok {
				return nil, fmt.Errorf("%w, which has no %q", errUnencodable, r)
			}
			data = append(data, b)
		}
	}
	return data, nil
}

const byteOrderMark = "\xef\xbb\xbf"

// detectUTF16 returns the encoding of a file in UTF-16, or nil.
func detectUTF16(data []byte) encoding.Encoding {
	// Maude text is mostly ASCII, so in UTF-16 most characters have a zero byte.
	var zeros [2]int
	sample := data[:min(len(data), 512)]
	for i, b := range sample {
		if b == 0 {
			zeros[i%2]++
		}
	}
	mostly := func(side int) bool { return zeros[side] > len(sample)/4 && zeros[1-side] <= zeros[side]/8 }
	switch {
	case bytes.HasPrefix(data, []byte("\xff\xfe")) || mostly(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case bytes.HasPrefix(data, []byte("\xfe\xff")) || mostly(0):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}
