package query

import (
	"slices"
	"strconv"
	"strings"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine/internal/model"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/term"
	"maudelens/engine/report"
	"maudelens/internal/lazy"
)

// A view holds the user's own ways to show states and edges. Its methods run inside Try.
type view struct {
	*Problem
	satisfies *theory.Op // or nil
	heads     []string
	columns   []*rewrite.Template
	// The terms between braces in the state label, by their text there.
	embedded map[string]*rewrite.Template
}

// stateVariable stands for %t while a term is parsed.
const stateVariable = "%t"

var (
	stateField = lazy.Regexp(`\{[^{}]*\}|%(\.\d+)?[tsi]`)
	edgeField  = lazy.Regexp(`%(\.\d+)?[slon]`)
)

func (p *Problem) newView(columns []string) (*view, error) {
	v := &view{Problem: p, satisfies: p.property.Module.Temporal.Satisfies, heads: columns, embedded: map[string]*rewrite.Template{}}
	for _, text := range columns {
		column, err := v.column(text)
		if err != nil {
			return nil, err
		}
		v.columns = append(v.columns, column)
	}
	for _, field := range stateField().FindAllString(p.options.StateLabel, -1) {
		if strings.HasPrefix(field, "{") {
			var err error
			if v.embedded[field], err = v.column(field[1 : len(field)-1]); err != nil {
				return nil, err
			}
		}
	}
	return v, nil
}

// column compiles a term about a state: one with %t, a proposition, the name of
// a unary operator, or a term that is the same in every state.
func (v *view) column(text string) (*rewrite.Template, error) {
	module, satisfies := v.property.Module, v.satisfies
	state := &theory.Term{Text: stateVariable, Sort: v.property.Initial.Sort}
	source := strings.TrimSpace(text)
	if slices.ContainsFunc(module.OpsByName[source], func(op *theory.Op) bool {
		return len(op.Domain) == 1 && op.Domain[0] == state.Sort.Kind
	}) {
		source += "(%t)"
	}
	parsed, faults := v.snapshot.ParseTerm(module, strings.ReplaceAll(source, "%t", " "+stateVariable+":"+state.Sort.Name+" "))
	if parsed == nil {
		err := &report.InputError{Message: "cannot read the term `" + text + "`", Diagnostics: faults}
		if len(faults) > 0 {
			err.Message += ": " + faults[0].Message
		}
		return nil, err
	}
	if satisfies != nil && !strings.Contains(source, "%t") && parsed.Sort.Kind == satisfies.Domain[1] && state.Sort.Kind == satisfies.Domain[0] {
		parsed = &theory.Term{Op: satisfies, Args: []*theory.Term{state, parsed}, Sort: satisfies.Range.Top()}
	}
	return v.worker.Program.Template(parsed, []theory.Variable{state.Variable()}), nil
}

func (v *view) evaluate(column *rewrite.Template, state term.Term) string {
	w := v.worker
	defer w.Release(w.Mark())
	value := w.Eval(column, []term.Term{state})
	// A proposition that does not reduce to true is false.
	if op := w.Op(value); op != nil && op == v.satisfies {
		return "false"
	}
	w.CheckPrintable(value, rewrite.TextBytes)
	return v.print(analysis.Printer.TermOfKnownKind, w.Export(value))
}

func (v *view) cells(state term.Term) []string {
	var cells []string
	for _, column := range v.columns {
		cells = append(cells, v.evaluate(column, state))
	}
	return cells
}

func (v *view) stateLabel(state term.Term, pending *theory.Strategy, number int) string {
	return stateField().ReplaceAllStringFunc(v.options.StateLabel, func(field string) string {
		switch field[len(field)-1] {
		case 't':
			return cut(v.text(state), field)
		case 's':
			return cut(v.strategyText(pending), field)
		case 'i':
			return strconv.Itoa(number)
		}
		return v.evaluate(v.embedded[field], state)
	})
}

func (v *view) edgeLabel(name string, action model.Action) string {
	return edgeField().ReplaceAllStringFunc(v.options.EdgeLabel, func(field string) string {
		switch code := field[len(field)-1]; {
		case action.Opaque != "":
			return cut(map[byte]string{'o': "opaque ", 'l': action.Opaque, 's': action.Opaque}[code], field)
		case code == 'l', code == 's' && action.Rule == nil:
			return cut(name, field)
		case code == 's':
			return cut(v.printer.Statement(action.Rule), field)
		case code == 'n' && action.Rule != nil:
			if location := v.locate(action.Rule.Span); location != nil {
				return strconv.Itoa(location.Line)
			}
		}
		return ""
	})
}

// cut shortens a text to the number of characters that a field such as %.20t gives.
func cut(text, field string) string {
	most, err := strconv.Atoi(strings.TrimPrefix(field[1:len(field)-1], "."))
	if runes := []rune(text); err == nil && len(runes) > most {
		return string(runes[:most])
	}
	return text
}
