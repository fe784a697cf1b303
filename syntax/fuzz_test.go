package syntax

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// checkInvariants checks what holds of the File of any text.
func checkInvariants(t interface{ Fatalf(string, ...any) }, file *File) {
	covered := make([]bool, len(file.Text))
	cover := func(r Range) {
		for i := r.Start; i < r.End; i++ {
			covered[i] = true
		}
	}
	for _, item := range flatten(file.Items) {
		node := item.Decl.Base()
		if !strings.HasPrefix(file.Text[item.Start:item.End], node.Text) || len(node.Tokens) == 0 {
			t.Fatalf("%q is not at %v", node.Text, item.Range)
		}
		for _, token := range node.Tokens {
			if node.Text[token.Start:token.End] != token.Text || !token.Present() {
				t.Fatalf("token %v is not in %q", token, node.Text)
			}
			cover(token.Shift(item.Start))
		}
		if node.Broken && !item.AfterEOF && len(file.Errors) == 0 {
			t.Fatalf("%q is broken without an error", node.Text)
		}
		cover(item.Closer.Range)
		if parens := item.Parens; parens.End > 0 {
			covered[parens.Start], covered[parens.End-1] = true, true
		}
	}
	for _, comment := range file.Comments {
		cover(comment.Range)
	}
	for i, c := range []byte(strings.Replace(file.Text, byteOrderMark, "   ", 1)) {
		if !covered[i] && !isSpace(c) && c != '.' {
			t.Fatalf("byte %d is in no token or comment", i)
		}
	}
	for _, e := range file.Errors {
		if e.Start < 0 || e.Start > e.End || int(e.End) > len(file.Text) {
			t.Fatalf("%+v is out of range", e)
		}
		for _, fix := range e.Fixes {
			Apply(file.Text, fix.Edits)
		}
	}
}

// checkFormat checks that formatting keeps all but white space, and is idempotent.
func checkFormat(t interface{ Fatalf(string, ...any) }, file *File, options FormatOptions) {
	edits, err := Format(file, options)
	if err != nil {
		return
	}
	formatted := Parse(Apply(file.Text, edits))
	if before, after := content(file), content(formatted); !slices.Equal(before, after) {
		t.Fatalf("formatting changed\n%q\nto\n%q", before, after)
	}
	if added := strings.Count(formatted.Text, "\n") - strings.Count(file.Text, "\n"); added < 0 || added > 1 {
		t.Fatalf("formatting changed the line breaks: %q", formatted.Text)
	}
	if again, err := Format(formatted, options); len(again) > 0 || err != nil {
		t.Fatalf("formatting %q again gives %v, %v", formatted.Text, again, err)
	}
}

func content(file *File) []string {
	var pieces []string
	for _, item := range flatten(file.Items) {
		for _, token := range item.Decl.Base().Tokens {
			pieces = append(pieces, token.Text)
		}
		pieces = append(pieces, item.Closer.Text)
	}
	for _, comment := range file.Comments {
		pieces = append(pieces, file.Text[comment.Start:comment.End])
	}
	return pieces
}

func FuzzParse(f *testing.F) {
	for block := range strings.SplitSeq(sample(f), "\n\n") {
		f.Add(block)
	}
	for _, s := range declarationSlips {
		f.Add("mod M is\n" + strings.NewReplacer("«", "", "»", "").Replace(s.text) + "\nendm")
	}
	f.Fuzz(func(t *testing.T, text string) {
		p := NewParser()
		defer p.Close()
		file := p.Parse(text)
		if tree := p.tree.String(); strings.Contains(tree, "(ERROR") || strings.Contains(tree, "(MISSING") {
			t.Fatalf("the scanner let the parser fail: %s", tree)
		}
		if !reflect.DeepEqual(file, Parse(text)) {
			t.Fatal("reading the text once gives another result")
		}
		checkInvariants(t, file)
		checkFormat(t, file, FormatOptions{})
	})
}

// FuzzScanner checks that the scanner in C and the tokenizer in Go agree.
func FuzzScanner(f *testing.F) {
	for _, seed := range []string{"a`(b \"c\\\"\" *** d", "***( `) ) x---y ψ", "a\"b\\\r\nc\" [1,2]"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		text = "red a " + text
		p := NewParser()
		defer p.Close()
		file := p.Parse(text)
		tokens, comments := tokenize(text, 0, nil, nil)
		boundaries := map[int32]bool{}
		for _, token := range tokens {
			boundaries[token.Start], boundaries[token.End] = true, true
		}
		if first := file.Items[0]; !boundaries[first.End] {
			t.Fatalf("the command ends at %d, inside a token", first.End)
		} else if inside := first.Decl.Base().comments; !slices.Equal(inside, comments[:len(inside)]) {
			t.Fatalf("its comments are %v, want the first of %v", inside, comments)
		}
	})
}

var fragments = []string{
	"", " ", "\n", "\n\n", "\t", ".", " . ", "(", ")", "[", "]", "{", "}", ",", ":", " : ", "\"", "`", "***", "***(", "--- ", "-- ",
	"eq ", "\n  op ", "\nendfm\n", "\nfmod A is ", "\nred ", " to ", " -> ", "x", "ψ", "\xff", "\neof\n", " id: ", " [owise]", " is ",
	" [latex (", "\\",
}

// checkEdits applies edits of four bytes each: a position, a length and a fragment.
func checkEdits(t interface{ Fatalf(string, ...any) }, text string, script []byte) {
	p := NewParser()
	defer p.Close()
	p.ParseOnce(text)
	for ; len(script) >= 4; script = script[4:] {
		start := (int(script[0])<<8 | int(script[1])) % (len(text) + 1)
		text = text[:start] + fragments[int(script[3])%len(fragments)] + text[min(start+int(script[2])%12, len(text)):]
		incremental, fresh := p.Parse(text), Parse(text)
		if !reflect.DeepEqual(incremental, fresh) {
			t.Fatalf("the incremental parse differs from a fresh one of\n%s", text)
		}
		checkInvariants(t, fresh)
		checkFormat(t, fresh, FormatOptions{})
	}
}

func FuzzEdits(f *testing.F) {
	text := sample(f)
	f.Add([]byte{1, 200, 0, 7, 1, 220, 3, 8, 4, 0, 11, 19})
	f.Fuzz(func(t *testing.T, script []byte) { checkEdits(t, text, script[:min(len(script), 32)]) })
}

func TestRandomEdits(t *testing.T) {
	text := sample(t)
	rapid.Check(t, func(t *rapid.T) {
		checkEdits(t, text, rapid.SliceOfN(rapid.Byte(), 4, 40).Draw(t, "script"))
	})
}
