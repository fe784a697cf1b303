// Package jsonstream reads and writes large values as package encoding/json does,
// but piece by piece: the text of a value is never in memory as a whole.
package jsonstream

import (
	"io"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	classic "github.com/go-json-experiment/json/v1"

	"maudelens/engine/report"
)

// Terms are full of < and >, which stay as they are. The classic way to report errors would read ahead.
var options = json.JoinOptions(classic.DefaultOptionsV1(), jsontext.EscapeForHTML(false), classic.ReportErrorsWithLegacySemantics(false))

// Write writes a value on one line.
func Write(w io.Writer, value any) error { return write(w, value, options) }

// WriteInHTML is Write for the inside of a script element.
func WriteInHTML(w io.Writer, value any) error {
	return write(w, value, options, jsontext.EscapeForHTML(true))
}

// WriteWhole is Write, with each compact trace in the value written in full.
func WriteWhole(w io.Writer, value any) error {
	type plain report.Step
	before := ""
	return write(w, value, options, json.WithMarshalers(json.MarshalToFunc(func(out *jsontext.Encoder, step *report.Step) error {
		whole := plain(step.Whole(before))
		before = whole.Term
		return json.MarshalEncode(out, &whole)
	})))
}

func write(w io.Writer, value any, options ...json.Options) error {
	if err := json.MarshalWrite(w, value, options...); err != nil {
		return err
	}
	_, err := io.WriteString(w, "\n")
	return err
}

// A Decoder reads values one after another.
type Decoder struct{ in *jsontext.Decoder }

// NewDecoder returns a decoder, which may read beyond the value that it is asked for.
func NewDecoder(r io.Reader) Decoder { return Decoder{jsontext.NewDecoder(r, options)} }

// Decode reads the next value.
func (d Decoder) Decode(into any) error { return json.UnmarshalDecode(d.in, into) }
