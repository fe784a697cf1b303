package syntax

import (
	"errors"
	"testing"
)

func TestDecodeAndEncode(t *testing.T) {
	for name, data := range map[string]string{
		"UTF-8":                "é’ a\r\n",
		"UTF-8 with a mark":    "\xef\xbb\xbfé’ a\r\n",
		"Windows-1252":         "\xe9\x92 a\r\n",
		"UTF-16LE":             "\xe9\x00\x19\x20 \x00a\x00\r\x00\n\x00",
		"UTF-16LE with a mark": "\xff\xfe\xe9\x00\x19\x20 \x00a\x00\r\x00\n\x00",
		"UTF-16BE with a mark": "\xfe\xff\x00\xe9\x20\x19\x00 \x00a\x00\r\x00\n",
	} {
		text, err := Decode([]byte(data))
		if text != "é’ a\r\n" || err != nil {
			t.Errorf("%s: got %q, %v", name, text, err)
		}
		if again, err := Encode(text, []byte(data)); string(again) != data || err != nil {
			t.Errorf("%s: encoded as %q, %v", name, again, err)
		}
	}
}

func TestDecodeRefuses(t *testing.T) {
	if _, err := Decode([]byte("\x7fELF\x02\x01\x00\x00\x00\x00\x03")); !errors.Is(err, ErrNotText) {
		t.Errorf("a program: %v", err)
	}
	if _, err := Decode(make([]byte, MaxFileSize+1)); !errors.Is(err, ErrTooLarge) {
		t.Errorf("a large file: %v", err)
	}
}

func TestLines(t *testing.T) {
	lines := NewLines("a\r\nψb\r\rc\n")
	for i, want := range []string{"a", "ψb", "", "c", "", ""} {
		if got := lines.Text(i); got != want {
			t.Errorf("line %d is %q, want %q", i, got, want)
		}
	}
	for offset, want := range map[int32][2]int{-1: {0, 0}, 1: {0, 1}, 3: {1, 0}, 5: {1, 1}, 8: {3, 0}, 99: {4, 0}} {
		if line, column := lines.Position(offset); [2]int{line, column} != want {
			t.Errorf("offset %d is at %d:%d, want %v", offset, line, column, want)
		}
	}
	if lines.Count() != 5 {
		t.Errorf("%d lines", lines.Count())
	}
}

func TestStrayBytes(t *testing.T) {
	for data, want := range map[string]string{
		"*** caf\xe9\nred \"é\" + ψ .":            "*** café\nred \"é\" + ψ .",
		"\xef\xbb\xbfred \xe9 é \xe9 \x81 .":      "red é é é \u0081 .",
		"red \xe9(\"\xe9\") . *** \"\xe9\"":       "red é(\"\uf7e9\") . *** \"é\"",
		"*** @check f(\"\xe9\")\n*** |= \"\xe8\"": "*** @check f(\"\uf7e9\")\n*** |= \"\uf7e8\"",
	} {
		text, err := Decode([]byte(data))
		if text != want || err != nil {
			t.Errorf("%q: got %q, %v", data, text, err)
		}
		if again, err := Encode(text+" ", []byte(data)); string(again) != data+" " || err != nil {
			t.Errorf("%q: encoded as %q, %v", data, again, err)
		}
	}
}

func TestWhatEndsAComment(t *testing.T) {
	for text, want := range map[string]struct{ commands, warnings int }{
		"*** one\rred a .\nred b .\n":    {1, 1},
		"*** one\r*** two\nred b .\n":    {1, 0},
		"*** one\r\nred a .\r\nred b .":  {2, 0},
		"*** one\rred a .\rred b .\r":    {2, 0},
		"*** one\fred a .\nred b .\n":    {2, 0},
		"red a *** one\r. \n .\nred b .": {2, 1},
		"red a *** one\r .\rred b .":     {2, 0},
	} {
		file := Parse(text)
		if len(file.Items) != want.commands || len(file.Errors) != want.warnings {
			t.Errorf("%q: %d commands, and %v", text, len(file.Items), file.Errors)
		}
		edits, err := Format(file, FormatOptions{})
		if formatted := Apply(text, edits); err != nil || len(Parse(formatted).Items) != want.commands {
			t.Errorf("%q is formatted as %q, %v", text, formatted, err)
		}
	}
}
