package claims

import (
	"slices"
	"strconv"
	"strings"

	"maudelens/analysis/internal/mixfix"
	"maudelens/analysis/internal/modules"
	"maudelens/analysis/theory"
	"maudelens/internal/action"
	"maudelens/syntax"
)

// The words of events. Each occurrence of one that takes an action is read apart
// from the formula, where a constant with a number stands for it.
var (
	actionEvents = map[string]theory.EventForm{"fired": theory.Fired, "enabled": theory.Enabled}
	plainEvents  = map[string]theory.EventForm{"deadlock": theory.Deadlock, "solution": theory.Stopped}
)

const eventHelp = "write labels joined by `|` or `all`, then any values in parentheses, as in `fired(ask|tell(I = 0))`"

func eventConstant(number int) string { return "@event" + strconv.Itoa(number) }

// startsEvent reports whether some tokens start with an event that takes an action.
// An operator of the user's with that name keeps its meaning.
func startsEvent(m *modules.Module, tokens []syntax.Token) bool {
	if _, ok := actionEvents[tokens[0].Text]; !ok || len(tokens) < 3 || tokens[1].Text != "(" {
		return false
	}
	own, prop := m.Public().OpsByName[tokens[0].Text], m.Public().Temporal.Prop
	if prop != nil && slices.ContainsFunc(own, func(op *theory.Op) bool { return op.Range == prop.Kind && len(op.Domain) > 0 }) {
		return false
	}
	label, _, _ := strings.Cut(tokens[2].Text, "|")
	return own == nil || m.HasLabel(label) && m.Public().OpsByName[label] == nil
}

// eventConstants returns the constants that the events among some tokens need.
func eventConstants(m *modules.Module, tokens []syntax.Token) []string {
	var names []string
	count := 0
	for i, token := range tokens {
		if _, plain := plainEvents[token.Text]; plain {
			names = appendNew(names, token.Text)
		} else if startsEvent(m, tokens[i:]) {
			names, count = append(names, eventConstant(count)), count+1
		}
	}
	return names
}

// eventOp returns the constant that a module was given for an event, or nil.
func eventOp(m *theory.Module, name string) *theory.Op {
	for _, op := range m.OpsByName[name] {
		if op.Decls[0].Origin.Module == theory.BranchingModule && op.Range == m.Temporal.Formula.Kind {
			return op
		}
	}
	return nil
}

// readEvents adds the events of a formula to the property, which has its clauses,
// and returns the formula with a constant for each.
func (r *reading) readEvents(m *modules.Module, formula mixfix.Run) mixfix.Run {
	p, count := &r.property, 0
	var tokens []syntax.Token
	for rest := formula.Tokens; len(rest) > 0; {
		token, length := rest[0], 1
		if form, ok := plainEvents[token.Text]; ok && eventOp(p.Module, token.Text) != nil {
			p.Events = append(p.Events, theory.Event{Form: form, Op: eventOp(p.Module, token.Text), Text: token.Text})
			p.Events[len(p.Events)-1].Span = theory.Span{Anchor: formula.Anchor, Range: theory.Range(token.Range)}
		} else if op := eventOp(p.Module, eventConstant(count)); op != nil && startsEvent(m, rest) {
			length, count = 1+closing(rest[1:]), count+1
			r.readEvent(m, mixfix.Run{Tokens: rest[:length], Anchor: formula.Anchor}, op)
			token = syntax.Token{Text: op.Name, Range: syntax.Extent(rest[:length])}
		}
		tokens, rest = append(tokens, token), rest[length:]
	}
	return mixfix.Run{Tokens: tokens, Anchor: formula.Anchor}
}

// nesting says how a token changes the depth of brackets.
var nesting = map[string]int{"(": 1, "[": 1, "{": 1, ")": -1, "]": -1, "}": -1}

// closing returns the length of the group that the first token opens.
func closing(tokens []syntax.Token) int {
	depth := 0
	for i, token := range tokens {
		if depth += nesting[token.Text]; depth == 0 {
			return i + 1
		}
	}
	return len(tokens)
}

func (r *reading) readEvent(m *modules.Module, run mixfix.Run, op *theory.Op) {
	in := &actionReader{Run: run, help: eventHelp}
	e := theory.Event{Form: actionEvents[in.next().Text], Op: op, Text: spell(run.Tokens)}
	in.expect("(")
	e.Labels, e.Span = in.labels(), in.span(run.Tokens[0], run.Tokens[len(run.Tokens)-1])
	var values []part
	// A strategy writes the same as [I <- 0].
	if in.accept("(", "[") {
		end := map[string]string{"(": ")", "[": "]"}[in.last.Text]
		for more := true; more; more = in.accept(",") {
			in.detach("=")
			e.Variables = append(e.Variables, in.name("a variable of the rule"))
			if in.detach("="); !in.accept("=", "<-") {
				in.Tokens = nil
				in.fail("`=` and a value")
			}
			values = append(values, in.value())
		}
		in.expect(end)
	}
	in.expect(")")
	if r.report(in.findings); len(in.findings) == 0 && r.checkAction(&e.Action) {
		e.Values = r.readValues(m, &e.Action, values)
	}
	r.property.Events = append(r.property.Events, e)
}

// value reads up to a closing bracket, or a comma before another variable.
func (r *actionReader) value() part {
	length, depth := 0, 0
	for ; length < len(r.Tokens); length++ {
		text := r.Tokens[length].Text
		after := words(r.Tokens[length+1 : min(length+3, len(r.Tokens))])
		binds := len(after) == 2 && (after[1] == "=" || after[1] == "<-" || strings.Contains(after[0], "="))
		if depth += nesting[text]; depth < 0 || depth == 0 && text == "," && binds {
			break
		}
	}
	value := part{mixfix.Run{Tokens: r.Tokens[:length], Anchor: r.Anchor}, r.last}
	for range length {
		r.next()
	}
	return value
}

// readValues parses each value in the kind that its variable has in the first rule.
func (r *reading) readValues(m *modules.Module, a *theory.Action, values []part) []*theory.Term {
	for _, step := range action.Steps(&r.property) {
		positions, ok := action.Covers(m.Public(), a, step)
		if !ok {
			continue
		}
		var terms []*theory.Term
		for i, value := range values {
			t, findings := m.Parser().TermAfter(value.Run, value.keyword, step.Variables(m.Public())[positions[i]].Sort.Kind)
			if r.report(findings); t != nil {
				r.refuseVariables(t)
			}
			terms = append(terms, t)
		}
		return terms
	}
	return nil
}

// refuseVariables catches a pattern, which no step would ever have as its value.
func (r *reading) refuseVariables(value *theory.Term) {
	value.Walk(func(t *theory.Term) bool {
		if t.IsVariable() {
			r.report([]theory.Diagnostic{{
				Span: t.Span, Severity: theory.Error, Code: codeActionVariable,
				Message: "the value has the variable `" + t.Text + "`, which stands for nothing", Help: "write a term without variables, or leave the binding out to mean any value",
			}})
		}
		return true
	})
}

// spell returns tokens on one line, with a space wherever they are apart.
func spell(tokens []syntax.Token) string {
	var b strings.Builder
	for i, token := range tokens {
		if i > 0 && token.Start > tokens[i-1].End {
			b.WriteByte(' ')
		}
		b.WriteString(token.Text)
	}
	return b.String()
}
