package mixfix

import "maudelens/analysis/theory"

// A printMemory has the texts of the nodes that a printer has lately printed.
type printMemory struct {
	texts map[*theory.Term]placedText
	bytes int // of the outputs that those texts are parts of
}

type placedText struct {
	text string
	place
}

// Remembering returns a printer for one goroutine that prints a shared node once.
// Under format attributes it cannot, as a text then depends on the indentation.
func (p Printer) Remembering() Printer {
	if p.options.NoFormat {
		p.memory = &printMemory{texts: map[*theory.Term]placedText{}}
	}
	return p
}

// recall writes a term if its text is known.
func (w *writer) recall(t *theory.Term, where place) bool {
	if w.memory == nil || len(t.Args) == 0 {
		return false
	}
	known, ok := w.memory.texts[t]
	if ok = ok && known.place == where; ok {
		w.text.WriteString(known.text)
	}
	return ok
}

func (w *writer) remember(f *frame) {
	if w.memory != nil && len(f.term.Args) > 0 {
		w.memory.texts[f.term] = placedText{w.text.String()[f.outerStart:], f.outer}
	}
}

// rememberedOutputs is about how many outputs of one size a printer keeps alive.
const rememberedOutputs = 64

// finish returns the output.
func (w *writer) finish() string {
	if m := w.memory; m != nil {
		if m.bytes += w.text.Len(); m.bytes > rememberedOutputs*max(w.text.Len(), 1<<12) {
			clear(m.texts)
			m.bytes = 0
		}
	}
	return w.text.String()
}
