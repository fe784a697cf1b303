package mixfix

import (
	"fmt"
	"slices"
	"strings"

	"maudelens/analysis/theory"
	"maudelens/syntax"
)

// A phrase is a term or a strategy in one reading.
type phrase struct {
	from, to int32
	kind     int32 // anyKind for a strategy
	item     int32
}

// phrases lists the terms and strategies under an item, outermost first.
func (b *builder) phrases(root int32) []phrase {
	var all []phrase
	for pending := []int32{root}; len(pending) > 0; {
		index := pending[len(pending)-1]
		pending, _ = b.parts(index, pending[:len(pending)-1], nil)
		switch it := &b.items[index]; it.prod.cat {
		case catTerm:
			all = append(all, phrase{it.origin, it.end, it.kind, index})
		case catStrategy:
			all = append(all, phrase{it.origin, it.end, anyKind, index})
		default:
		}
	}
	return all
}

// A reading is one side of an ambiguity, with the wrapping that selects it.
type reading struct {
	phrase
	suffix  string // after the closing parenthesis
	wrapped bool
}

// secondReading returns the builder and the root of the reading after the first.
func (c *chart) secondReading(anchor theory.Anchor, roots []int32, fork int32) (*builder, int32) {
	b := c.newBuilder(anchor)
	if len(roots) > 1 {
		return b, roots[1]
	}
	b.flip = fork
	return b, roots[0]
}

// ambiguity describes the first two readings, and how to ask for each.
func (c *chart) ambiguity(run Run, roots []int32, fork int32) theory.Diagnostic {
	first := c.newBuilder(run.Anchor)
	second, otherRoot := c.secondReading(run.Anchor, roots, fork)
	these, those := first.phrases(roots[0]), second.phrases(otherRoot)
	sides := [2]reading{first.distinguish(these, those), second.distinguish(those, these)}
	from, to := int32(len(c.tokens)), int32(0)
	for _, r := range sides {
		if r.wrapped {
			from, to = min(from, r.from), max(to, r.to)
		}
	}
	if from >= to {
		from, to = 0, int32(len(c.tokens))
	}
	d := theory.Diagnostic{
		Span: run.span(int(from), int(to)), Severity: theory.Warning, Code: "ambiguous",
		Help: "the first reading is used; parentheses, `(t).Sort`, `prec` or `gather` would settle it",
	}
	shown := [2]string{sides[0].show(c.tokens, from, to), sides[1].show(c.tokens, from, to)}
	d.Message = fmt.Sprintf("this can be read as `%s` or as `%s`", shown[0], shown[1])
	if shown[0] == shown[1] {
		d.Message = fmt.Sprintf("`%s` has two meanings", shown[0])
		d.Help = "the first is used; rename a variable or an operator, or write it in prefix form"
		return d
	}
	for i, r := range sides {
		if r.wrapped {
			d.Fixes = append(d.Fixes, theory.Fix{Title: "Read as `" + shown[i] + "`", Edits: wrap(run, r.from, r.to, r.suffix)})
		}
	}
	return d
}

func wrap(run Run, from, to int32, suffix string) []theory.Edit {
	start, end := run.span(int(from), int(to)), run.span(int(to), int(to))
	start.End = start.Start
	return []theory.Edit{{Span: start, Text: "("}, {Span: end, Text: ")" + suffix}}
}

// distinguish finds a phrase of one reading that the other lacks: one with
// other bounds if possible, and else one of another kind.
func (b *builder) distinguish(own, other []phrase) reading {
	kinds := make(map[[2]int32]int32, len(other))
	for _, p := range other {
		kinds[[2]int32{p.from, p.to}] = p.kind
	}
	for _, p := range own {
		if _, shared := kinds[[2]int32{p.from, p.to}]; !shared {
			return reading{phrase: p, wrapped: true}
		}
	}
	for _, p := range slices.Backward(own) {
		if p.kind >= 0 && kinds[[2]int32{p.from, p.to}] != p.kind {
			return reading{p, "." + qualifier(b.term(p.item)).Name, true}
		}
	}
	return reading{}
}

func (r reading) show(tokens []syntax.Token, from, to int32) string {
	if !r.wrapped {
		return quoted(tokens[from:to])
	}
	marked := slices.Clone(tokens[from:to])
	marked[r.from-from].Text = "(" + marked[r.from-from].Text
	marked[r.to-1-from].Text += ")" + r.suffix
	return quoted(marked)
}

// quoted returns tokens for a message: spaced as in the source, on one line, and
// without their middle if they are many.
func quoted(tokens []syntax.Token) string {
	const most = 24
	if len(tokens) > most {
		return quoted(tokens[:most/2]) + " ... " + quoted(tokens[len(tokens)-most/2:])
	}
	short := slices.Clone(tokens)
	for i := range short {
		short[i].Text = shortened(short[i].Text)
	}
	return spaced(short)
}

// spaced returns tokens on one line, with a space wherever the source has a gap.
func spaced(tokens []syntax.Token) string {
	var text strings.Builder
	for i, token := range tokens {
		if i > 0 && token.Start != tokens[i-1].End {
			text.WriteByte(' ')
		}
		text.WriteString(token.Text)
	}
	return text.String()
}

func shortened(text string) string {
	const most = 60
	if len(text) <= most {
		return text
	}
	return strings.ToValidUTF8(text[:most], "") + "..."
}
