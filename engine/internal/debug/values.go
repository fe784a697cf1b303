package debug

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/machine"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/structure"
	"maudelens/engine/internal/term"
	"maudelens/engine/internal/why"
	"maudelens/engine/report"
	"maudelens/syntax"
)

const (
	mostFrames = 200
	// longestName is the most characters of a term in the name of a frame.
	longestName = 60
	// currentTerm stands for the subject of a frame in the console.
	currentTerm = "%t"
)

// describe chooses the frames to show, and names them. The library's are folded, unless the run is at one.
func (d *Debugger) describe() (frames []report.Frame) {
	r := d.run
	d.shown = r.innermost(mostFrames, func(f *frame) bool {
		return f == r.current() || f.strategy != nil || f.used != nil || f.statement != nil && !d.isLibrary(f.statement)
	})
	for _, f := range d.shown {
		name := f.title
		if name == "" {
			if err := f.w.Try(func() { name = d.name(f) }); err != nil {
				name = err.Error()
			}
		}
		frames = append(frames, report.Frame{Name: name, Location: machine.Locate(d.snapshot, f.span)})
	}
	return frames
}

func short(text string) string {
	if runes := []rune(text); len(runes) > longestName {
		return string(runes[:longestName-1]) + "…"
	}
	return text
}

func (d *Debugger) name(f *frame) string {
	a := why.New(f.w, d.snapshot, d.printer)
	source := func(span theory.Span, otherwise string) string {
		return short(a.Source(span, func() string { return otherwise }))
	}
	if f.strategy != nil {
		name := "strategy"
		if definition := f.statement; definition != nil {
			name += " " + source(definition.Call.Span, definition.Call.Strat.Name)
		}
		if e := f.strategy.Strategy; e != nil && e.Span == f.span {
			name += ": " + source(e.Span, "")
		}
		return name
	}
	name := short(a.Text(f.subject))
	if !f.isCall {
		name = strings.ReplaceAll(a.Name(f.statement), "`", "")
	}
	switch {
	case f.phase == solving:
		return name + " if " + source(f.span, "its condition holds")
	case f.phase == failed:
		return name + ": " + source(f.span, "its condition") + " fails"
	case f.phase == returned && f.used == nil:
		return name + ": no equation applies"
	case f.phase == returned && f.inLibrary:
		return source(f.used.Left.Span, name) + " = " + short(a.Text(f.result))
	case f.phase == returned:
		return name + " = " + short(a.Text(f.result))
	}
	return name
}

func (d *Debugger) frame(index int) (*frame, error) {
	if index < 0 || index >= len(d.shown) || d.run.ended {
		return nil, errors.New("the run is not stopped at that frame")
	}
	return d.shown[index], nil
}

// values returns some terms of a worker with their trees.
func (d *Debugger) values(w *rewrite.Worker, names []string, terms []term.Term) (values report.Values) {
	reader, a := structure.NewReader(w, d.printer), why.New(w, d.snapshot, d.printer)
	for i, t := range terms {
		if t != term.None {
			t = w.Keep(t)
			values.Values = append(values.Values, report.Value{Name: names[i], Text: a.Text(t), Sort: w.Sort(t).Name, Tree: reader.Tree(t)})
		}
	}
	values.Parts = reader.Parts
	return values
}

// Variables returns those of a frame of the last stop that have values.
func (d *Debugger) Variables(index int) (values report.Values, err error) {
	f, err := d.frame(index)
	if err != nil || f.w == nil {
		return values, err
	}
	err = f.w.Try(func() {
		var names []string
		var terms []term.Term
		for _, b := range f.written() {
			names, terms = append(names, b.Variable.Name), append(terms, b.Value)
		}
		values = d.values(f.w, names, terms)
	})
	return values, machine.Explain(err, d.snapshot, d.limits)
}

// written returns the bindings that have values, without those that the completion of objects has added.
func (f *frame) written() []rewrite.Binding {
	return slices.DeleteFunc(slices.Clone(f.bindings()), func(b rewrite.Binding) bool {
		variable := []theory.Binding{{Variable: &theory.Term{Text: b.Variable.Name, Sort: b.Variable.Sort}}}
		return b.Value == term.None || f.strategy == nil && len(structure.Written(f.statement, variable)) == 0
	})
}

// Terms returns the term that a frame of the last stop works on, and what it becomes if that is known.
func (d *Debugger) Terms(index int) (values report.Values, err error) {
	f, err := d.frame(index)
	if err != nil || f.w == nil {
		return values, err
	}
	names, terms := []string{"term", "becomes"}, []term.Term{f.subject, term.None}
	// Once its reduction has begun, the instance of a right side may be gone.
	if f.phase == returned || f.phase == applying && f == d.run.current() {
		terms[1] = f.result
	}
	err = f.w.Try(func() { values = d.values(f.w, names, terms) })
	return values, machine.Explain(err, d.snapshot, d.limits)
}

// Evaluate reduces a term with the variables of a frame of the last stop, and %t
// for its term. With a negative index there are none.
func (d *Debugger) Evaluate(ctx context.Context, index int, text string) (report.Values, error) {
	f := &frame{}
	if index >= 0 {
		var err error
		if f, err = d.frame(index); err != nil {
			return report.Values{}, err
		}
	}
	var variables []theory.Variable
	for _, b := range f.scope() {
		variables = append(variables, b.Variable)
	}
	parsed, err := d.parse(text, variables)
	if err != nil {
		return report.Values{}, err
	}
	return d.reduce(ctx, parsed, f)
}

func (f *frame) scope() []rewrite.Binding {
	if f.subject == term.None {
		return f.written()
	}
	return append(f.written(), rewrite.Binding{Variable: theory.Variable{Name: currentTerm, Sort: f.w.Sort(f.subject)}, Value: f.subject})
}

// parse reads a term in which some variables need no sort.
func (d *Debugger) parse(text string, variables []theory.Variable) (*theory.Term, error) {
	for _, token := range slices.Backward(syntax.Tokenize(text)) {
		if i := slices.IndexFunc(variables, func(v theory.Variable) bool { return v.Name == token.Text }); i >= 0 {
			text = text[:token.End] + ":" + variables[i].Sort.Name + text[token.End:]
		}
	}
	parsed, faults := d.snapshot.ParseTerm(d.module, text)
	if parsed == nil {
		message := "it is empty"
		if len(faults) > 0 {
			message = faults[0].Message
		}
		return nil, fmt.Errorf("cannot read the term: %s", message)
	}
	return parsed, nil
}

func variablesOf(t *theory.Term) (variables []theory.Variable) {
	t.Walk(func(sub *theory.Term) bool {
		if sub.IsVariable() {
			variables = append(variables, sub.Variable())
		}
		return true
	})
	return variables
}

// reduce copies the values that a term uses to a worker of its own, and reduces it there.
func (d *Debugger) reduce(ctx context.Context, t *theory.Term, f *frame) (value report.Values, err error) {
	var given []theory.Binding
	if used := variablesOf(t); f.w != nil {
		err = f.w.Try(func() {
			given = f.w.ExportBindings(slices.DeleteFunc(f.scope(), func(b rewrite.Binding) bool { return !slices.Contains(used, b.Variable) }))
		})
	}
	if d.limits.Timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, d.limits.Timeout)
		defer cancel()
	}
	w := machine.NewWorker(ctx, d.console(), d.limits)
	if err == nil {
		err = w.Try(func() {
			var bindings []rewrite.Binding
			for _, b := range given {
				bindings = append(bindings, rewrite.Binding{Variable: b.Variable.Variable(), Value: w.Import(b.Value)})
			}
			value = d.values(w, []string{""}, []term.Term{w.Reduce(w.Instantiate(t, bindings))})
		})
	}
	return value, machine.Explain(err, d.snapshot, d.limits)
}
