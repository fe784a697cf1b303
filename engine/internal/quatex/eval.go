package quatex

import (
	"math"
	"strconv"
	"strings"
)

// A Value is a number or a text. Truth values are 1 and 0.
type Value struct {
	Number float64
	Text   string
	IsText bool
}

func truth(holds bool) Value {
	if holds {
		return Value{Number: 1}
	}
	return Value{}
}

// A State is where a run is.
type State interface {
	// Observe returns the value of the argument of s.rval.
	Observe(what string) float64
}

// An Outcome says how far an evaluation has come.
type Outcome uint8

// The outcomes.
const (
	Waiting Outcome = iota // for the next state
	Done
	Discarded
)

// An Evaluation follows one query along one run.
type Evaluation struct {
	Outcome Outcome
	Result  float64

	next       *expression
	env, spare []Value
}

// Start begins a run.
func (e *Evaluation) Start(q *Query) {
	e.Outcome, e.next, e.env = Waiting, q.body.body, append(e.env[:0], Value{Number: q.At})
}

// Guard runs work that advances evaluations, and returns the *Error that stops it, if any.
func Guard(work func()) (err error) {
	defer catch(&err)
	work()
	return nil
}

const mostCalls = 10_000_000

// Advance evaluates in a state, up to the next `#`. It must run inside Guard.
func (e *Evaluation) Advance(s State) {
	for calls, x := 0, e.next; ; {
		switch x.op {
		case "if":
			if x.args[0].number(e.env, s) != 0 {
				x = x.args[1]
			} else {
				x = x.args[2]
			}
		case "#":
			e.next = e.call(x.args[0], s)
			return
		case callForm:
			if calls++; calls > mostCalls {
				x.fail("`%s` keeps calling without a step; is a `#` missing?", x.text)
			}
			x = e.call(x, s)
		case "discard":
			e.Outcome = Discarded
			return
		default:
			if e.Outcome, e.Result = Done, x.number(e.env, s); math.IsNaN(e.Result) || math.Abs(e.Result) > 1e150 {
				x.fail("the value %v has no mean", e.Result)
			}
			return
		}
	}
}

func (e *Evaluation) call(x *expression, s State) *expression {
	e.spare = e.spare[:0]
	for _, arg := range x.args {
		e.spare = append(e.spare, arg.evaluate(e.env, s))
	}
	e.env, e.spare = e.spare, e.env
	return x.callee.body
}

// constant evaluates an expression that has no state, and one variable at most.
func (x *expression) constant(variable float64) float64 {
	return tail(x, false).number([]Value{{Number: variable}}, nil)
}

func (x *expression) number(env []Value, s State) float64 {
	v := x.evaluate(env, s)
	if v.IsText {
		x.fail("%q is a text, but a number is needed; to observe it, write s.rval(%[1]q)", v.Text)
	}
	return v.Number
}

func (x *expression) evaluate(env []Value, s State) Value {
	switch x.op {
	case literalForm:
		return x.value
	case variableForm:
		return env[x.slot]
	case observeForm:
		what := x.args[0].evaluate(env, s)
		if s == nil {
			x.fail("there is no state to observe here")
		} else if !what.IsText {
			what.Text = "val(" + strconv.FormatFloat(what.Number, 'f', -1, 64) + ", %t)"
		}
		return Value{Number: s.Observe(what.Text)}
	case formatForm:
		return x.format(env, s)
	case "if":
		if x.args[0].number(env, s) != 0 {
			return x.args[1].evaluate(env, s)
		}
		return x.args[2].evaluate(env, s)
	case "!":
		return truth(x.args[0].number(env, s) == 0)
	case "&&":
		return truth(x.args[0].number(env, s) != 0 && x.args[1].number(env, s) != 0)
	case "||":
		return truth(x.args[0].number(env, s) != 0 || x.args[1].number(env, s) != 0)
	case "==", "!=":
		return truth(x.args[0].evaluate(env, s) == x.args[1].evaluate(env, s) == (x.op == "=="))
	}
	if len(x.args) == 1 {
		return Value{Number: -x.args[0].number(env, s)}
	}
	return arithmetic(x.op, x.args[0].number(env, s), x.args[1].number(env, s))
}

func arithmetic(op string, a, b float64) Value {
	switch op {
	case "+":
		return Value{Number: a + b}
	case "-":
		return Value{Number: a - b}
	case "*":
		return Value{Number: a * b}
	case "/":
		return Value{Number: a / b}
	case "%":
		return Value{Number: a - b*math.Floor(a/b)}
	case "<":
		return truth(a < b)
	case "<=":
		return truth(a <= b)
	case ">":
		return truth(a > b)
	}
	return truth(a >= b)
}

func (x *expression) format(env []Value, s State) Value {
	var text strings.Builder
	for _, part := range x.args {
		v := part.evaluate(env, s)
		if !v.IsText {
			if v.Text = strconv.FormatFloat(v.Number, 'f', -1, 64); !part.short && !strings.Contains(v.Text, ".") {
				v.Text += ".0"
			}
		}
		text.WriteString(v.Text)
	}
	return Value{Text: text.String(), IsText: true}
}
