// Package quatex reads and evaluates QuaTEx, a language of numbers that depend on
// a random run. A text goes in; queries come out, each of which is followed along a
// run one state at a time. A program is immutable, and every name in it is resolved.
package quatex

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"maudelens/internal/lazy"
)

// A Query is one eval statement, for one value of its parameter if it has one.
type Query struct {
	Number    int // of the statement, from 1
	Text      string
	Parameter string
	At        float64
	Delta     float64 // zero unless the statement has its own
	body      *function
}

// A Source is a text, with what it may refer to.
type Source struct {
	Name, Text string
	Constants  map[string]float64
	// Import, if set, returns the name and the text of a file that another imports.
	Import func(from, path string) (name, text string, err error)
}

// An Error is a fault of a program, at a place.
type Error struct{ Place, Message string }

func (e *Error) Error() string { return e.Place + ": " + e.Message }

type function struct {
	parameters []string
	body       *expression
}

// An expression applies an operator, or one of the forms below, to its arguments.
type expression struct {
	op     string
	args   []*expression
	value  Value
	slot   int
	callee *function
	short  bool // in a format string: a whole number goes without its point
	token
}

const (
	literalForm  = "literal"
	variableForm = "variable"
	callForm     = "call"
	formatForm   = "format" // its arguments are joined
	observeForm  = "rval"
)

type token struct {
	text, place string
	start       int
}

var (
	lexeme = lazy.Regexp(`(?s)\s+|//[^\n]*|/\*.*?\*/|f?"(?:[^"\\]|\\.)*"|(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|[\pL_$][\pL\d_$]*|[=!<>]=|&&|\|\||.`)
	name   = lazy.Regexp(`^[\pL_][\pL\d_$]*$`)
	hole   = lazy.Regexp(`\{\{|\}\}|\{([^{}:]*)(:g)?\}`)
	// levels has the binary operators, loosest first.
	levels = [][]string{{"||"}, {"&&"}, {"==", "!="}, {"<", "<=", ">", ">="}, {"+", "-"}, {"*", "/", "%"}}
)

const (
	mostInstances = 10_000
	mostNesting   = 1000
)

type parser struct {
	*linker
	text    string
	tokens  []token
	scope   []string
	nesting int
}

// A linker has what the files of one program share.
type linker struct {
	Source
	functions map[string]*function
	calls     []*expression
	queries   []Query
	imported  []string
	evals     int
}

// Parse returns the queries of a program. The error is an *Error.
func Parse(source Source) (queries []Query, err error) {
	defer catch(&err)
	l := &linker{Source: source, functions: map[string]*function{}}
	l.file(source.Name, source.Text)
	for _, call := range l.calls {
		if call.callee = l.functions[call.text]; call.callee == nil {
			call.fail("there is no function `%s`", call.text)
		} else if len(call.args) != len(call.callee.parameters) {
			call.fail("`%s` has %d parameters, but this call gives %d", call.text, len(call.callee.parameters), len(call.args))
		}
	}
	if len(l.queries) == 0 {
		return nil, &Error{source.Name, "there is no query; write one as `eval E[ EXPRESSION ] ;`"}
	}
	return l.queries, nil
}

func (t token) fail(format string, args ...any) { panic(&Error{t.place, fmt.Sprintf(format, args...)}) }

// catch turns the panic of fail into an error.
func catch(into *error) {
	switch thrown := recover().(type) {
	case nil:
	case *Error:
		*into = thrown
	default:
		panic(thrown)
	}
}

func (l *linker) file(name, text string) {
	l.imported = append(l.imported, name)
	p, line, column := &parser{linker: l, text: text}, 1, 1
	for _, at := range append(lexeme().FindAllStringIndex(text, -1), []int{len(text), len(text)}) {
		word := text[at[0]:at[1]]
		if word == "" || strings.TrimSpace(word) != "" && !strings.HasPrefix(word, "//") && !strings.HasPrefix(word, "/*") {
			p.tokens = append(p.tokens, token{word, fmt.Sprintf("%s:%d:%d", name, line, column), at[0]})
		}
		for _, r := range word {
			if column++; r == '\n' {
				line, column = line+1, 1
			}
		}
	}
	for p.tokens[0].text != "" {
		switch {
		case p.take("import"):
			p.importFile(name)
		case p.take("eval"):
			p.query()
		default:
			p.definition()
		}
		if p.tokens[0].text != "" {
			p.expect(";")
		}
	}
}

func (p *parser) next() token {
	t := p.tokens[0]
	if t.text == "" {
		t.fail("the text ends too early")
	}
	p.tokens = p.tokens[1:]
	return t
}

func (p *parser) take(word string) bool {
	found := p.tokens[0].text == word
	if found {
		p.next()
	}
	return found
}

func (p *parser) expect(words ...string) {
	for _, word := range words {
		if !p.take(word) {
			p.tokens[0].fail("expected `%s`, but found `%s`", word, p.next().text)
		}
	}
}

func (p *parser) name() token {
	t := p.next()
	if !name().MatchString(t.text) {
		t.fail("expected a name, but found `%s`", t.text)
	}
	return t
}

// list reads items with commas between them, after `(`.
func (p *parser) list(item func()) {
	for first := true; !p.take(")"); first = false {
		if !first {
			p.expect(",")
		}
		item()
	}
}

func (p *parser) importFile(from string) {
	path := p.next()
	if p.Import == nil {
		path.fail("only a query in a file of its own can import another")
	}
	name, text, err := p.Import(from, strings.Trim(path.text, `"`))
	if err != nil {
		path.fail("%v", err)
	}
	if !slices.Contains(p.imported, name) {
		p.file(name, text)
	}
}

func (p *parser) definition() {
	head := p.name()
	if p.functions[head.text] != nil {
		head.fail("`%s` is defined twice", head.text)
	}
	p.scope = nil
	p.expect("(")
	p.list(func() { p.scope = append(p.scope, p.name().text) })
	p.expect("=")
	p.functions[head.text] = &function{p.scope, tail(p.expression(0), true)}
}

func (p *parser) query() {
	p.evals++
	q, parametric := Query{Number: p.evals}, p.take("parametric")
	if p.scope = nil; parametric {
		p.expect("(")
		// The parameter is named after the expression that uses it.
		if end := slices.IndexFunc(p.tokens, func(t token) bool { return t.text == "]" }); end >= 0 && end+2 < len(p.tokens) {
			p.scope = []string{p.tokens[end+2].text}
		}
	}
	p.expect("E", "[")
	first := p.tokens[0]
	q.body = &function{p.scope, tail(p.expression(0), true)}
	q.Text = strings.Join(strings.Fields(p.text[first.start:p.tokens[0].start]), " ")
	p.expect("]")
	var from, step, to float64 = 0, 1, 0
	if parametric {
		p.expect(",")
		q.Parameter, p.scope = p.name().text, nil
		for _, bound := range []*float64{&from, &step, &to} {
			p.expect(",")
			*bound = p.expression(0).constant(0)
		}
		if p.expect(")"); !(step > 0 && from <= to && (to-from)/step < mostInstances) {
			first.fail("a parameter needs its start, a positive step and its end, in that order, for at most %d values", mostInstances)
		}
	}
	var delta *expression
	if p.scope = q.body.parameters; p.take("with") {
		p.expect("delta", "=")
		delta = p.expression(0)
	}
	for k := 0.0; k <= (to-from)/step+1e-9; k++ {
		if q.At = from + k*step; delta != nil {
			if q.Delta = delta.constant(q.At); !(q.Delta > 0) {
				delta.fail("delta must be positive")
			}
		}
		p.queries = append(p.queries, q)
	}
}

// tail checks that calls and discard stand only where their value is that of the whole.
func tail(e *expression, last bool) *expression {
	if !last && (e.op == "#" || e.op == callForm || e.op == "discard") {
		e.fail("`%s` must give the value of the whole expression; pass what comes after it as an argument", e.text)
	}
	for i, arg := range e.args {
		tail(arg, last && (e.op == "if" && i > 0 || e.op == "#"))
	}
	return e
}

func (p *parser) expression(level int) *expression {
	if level == len(levels) {
		return p.operand()
	}
	left := p.expression(level + 1)
	for slices.Contains(levels[level], p.tokens[0].text) {
		t := p.next()
		left = &expression{op: t.text, token: t, args: []*expression{left, p.expression(level + 1)}}
	}
	return left
}

func (p *parser) operand() *expression {
	t := p.next()
	if p.nesting++; p.nesting > mostNesting {
		t.fail("this is nested too deeply")
	}
	defer func() { p.nesting-- }()
	e := &expression{op: t.text, token: t}
	then := func(word string) {
		e.args = append(e.args, p.expression(0))
		p.expect(word)
	}
	switch {
	case t.text == "(" || t.text == "{":
		then(map[string]string{"(": ")", "{": "}"}[t.text])
		return e.args[0]
	case t.text == "if":
		then("then")
		then("else")
		then("fi")
	case t.text == "!" || t.text == "-" || t.text == "#":
		if e.args = []*expression{p.operand()}; t.text == "#" && e.args[0].op != callForm {
			t.fail("`#` must be followed by a call")
		}
	case t.text == "discard":
	case t.text == "s" && p.take("."):
		if e.op = observeForm; !p.take("eval") {
			p.expect("rval")
		}
		p.expect("(")
		then(")")
	case name().MatchString(t.text) && p.take("("):
		e.op, p.calls = callForm, append(p.calls, e)
		p.list(func() { e.args = append(e.args, p.expression(0)) })
	default:
		return p.atom(t)
	}
	return e
}

func (p *parser) atom(t token) *expression {
	e := &expression{op: literalForm, token: t, slot: slices.Index(p.scope, t.text)}
	text, formatted := strings.CutPrefix(t.text, `f"`)
	var err error
	switch constant, isConstant := strings.CutPrefix(t.text, "$"); {
	case formatted || len(text) > 1 && text[0] == '"':
		if !formatted {
			text = text[1:]
		}
		if e.value = (Value{Text: strings.NewReplacer(`\"`, `"`, `\\`, `\`).Replace(text[:len(text)-1]), IsText: true}); formatted {
			return p.format(e)
		}
	case e.slot >= 0:
		e.op = variableForm
	case isConstant:
		if e.value.Number, isConstant = p.Constants[constant]; !isConstant {
			t.fail("`%s` has no value; give it one with -D %s=NUMBER", t.text, constant)
		}
	case t.text == "true" || t.text == "false":
		e.value = truth(t.text == "true")
	case name().MatchString(t.text):
		t.fail("there is no variable `%s` here", t.text)
	default:
		if e.value.Number, err = strconv.ParseFloat(t.text, 64); err != nil {
			t.fail("expected an expression, but found `%s`", t.text)
		}
	}
	return e
}

// format takes a format string apart.
func (p *parser) format(whole *expression) *expression {
	e, text, done := &expression{op: formatForm, token: whole.token}, whole.value.Text, 0
	add := func(piece string) {
		e.args = append(e.args, &expression{op: literalForm, value: Value{Text: piece, IsText: true}})
	}
	for _, at := range hole().FindAllStringSubmatchIndex(text, -1) {
		if add(text[done:at[0]]); at[2] < 0 {
			add(text[at[0] : at[0]+1])
		} else {
			part := p.atom(token{text: text[at[2]:at[3]], place: e.place})
			part.short = at[4] >= 0
			e.args = append(e.args, part)
		}
		done = at[1]
	}
	add(text[done:])
	return e
}
