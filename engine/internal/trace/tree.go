// Package trace observes a program in a traced mode. Events go in; out come a
// part of the tree of calls, a profile, or the stack that a debugger shows.
//
// What always holds: an observer's memory does not grow with the length of a
// reduction. A reduction is deterministic, so any other part of its tree, and any
// earlier moment, is had by running it again.
package trace

import (
	"errors"
	"slices"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/term"
	"maudelens/engine/internal/why"
	"maudelens/engine/report"
)

// ErrComplete ends a reduction whose wanted calls have all been seen.
var ErrComplete = errors.New("the trace has all that was asked for")

const (
	// mostCalls bounds the calls that are recorded below the first level.
	mostCalls = 1000
	// mostDepth bounds the levels, unless the caller does.
	mostDepth = 30
	// mostFailures bounds the failed matches that are recorded for one call.
	mostFailures = 20
)

// A Tree records the calls under one call of a reduction.
type Tree struct {
	// Until, if positive, ends the reduction at the call with that ID.
	Until int64

	w       *rewrite.Worker
	asker   *why.Asker
	options report.ReduceOptions
	library map[*theory.Op]bool

	calls    int64
	recorded int
	stack    []openCall // the first stands for the whole reduction
	root     *call      // once the wanted call has begun
}

// A call is a recorded call. Its terms are kept.
type call struct {
	id              int64
	level           int
	subject, result term.Term
	by              string
	equation        *theory.Statement
	bindings        []rewrite.Binding
	tried           []*attempt
	calls           []*call
	count           int64
}

// An attempt is the last that an equation did on a call.
type attempt struct {
	equation *theory.Statement
	matched  bool
	values   [][2]term.Term // of each fragment of its condition that was evaluated
	failed   int            // the furthest fragment that failed
	bindings []rewrite.Binding
}

// An openCall is a call in progress, recorded or not.
type openCall struct {
	*call        // nil unless it is recorded
	parent  int  // the nearest call below it that is shown
	shown   bool // it has a place in the tree
	folds   bool // it is the library's, so the library's calls within it are not shown
	tail    bool
	idle    bool // it is a constructor that nothing has happened to
	pending []*call
}

// NewTree returns a tree that is empty until it observes the worker's events.
func NewTree(w *rewrite.Worker, asker *why.Asker, options report.ReduceOptions) *Tree {
	if options.Depth <= 0 {
		options.Depth = mostDepth
	}
	t := &Tree{w: w, asker: asker, options: options, library: map[*theory.Op]bool{}, stack: []openCall{{shown: true}}}
	if options.Under == 0 {
		t.root = &call{}
		t.stack[0].call = t.root
	}
	return t
}

// Observe is the tree's rewrite.Observer.
func (t *Tree) Observe(w *rewrite.Worker, e rewrite.Event) {
	if w != t.w {
		return
	}
	switch top := &t.stack[len(t.stack)-1]; e.Kind {
	case rewrite.Called, rewrite.TailCalled:
		t.open(e)
	case rewrite.Returned:
		if top.tail {
			t.close()
		}
		for _, c := range t.stack[len(t.stack)-1].pending {
			c.result = w.Keep(e.Result)
		}
		t.close()
	case rewrite.Applied, rewrite.Remembered:
		if e.Statement == nil && !isBranch(w.Op(e.Subject)) || e.Statement != nil && e.Statement.Form == theory.Equation {
			if top.idle = false; top.call != nil {
				t.applied(top.call, e)
			}
		}
	default:
		if top.call != nil && e.Statement != nil && e.Statement.Form == theory.Equation && !top.folds {
			t.tried(top.call, e)
		}
	}
}

// isBranch reports whether an operator is the conditional, which is shown as the syntax of its equation, and not as a call.
func isBranch(op *theory.Op) bool { return op != nil && op.Hook() == "BranchSymbol" }

func (t *Tree) isLibrary(op *theory.Op) bool {
	library, known := t.library[op]
	if !known {
		library = len(t.asker.Equations(op)) == 0
		t.library[op] = library
	}
	return library
}

func (t *Tree) open(e rewrite.Event) {
	if t.calls++; t.calls == t.Until {
		t.w.Fail(ErrComplete)
	}
	op, tail := t.w.Op(e.Subject), e.Kind == rewrite.TailCalled
	if tail && isBranch(op) {
		return
	}
	o := openCall{tail: tail, folds: t.stack[len(t.stack)-1].folds, idle: op == nil || op.Flags&(theory.Ctor|theory.Assoc) != 0 && !t.asker.IsDefined(op)}
	if op != nil && !isBranch(op) {
		o.shown, o.folds = !o.folds || !t.isLibrary(op), t.isLibrary(op)
	}
	if tail && t.stack[len(t.stack)-1].tail {
		t.close()
	}
	if o.parent = len(t.stack) - 1; !t.stack[o.parent].shown {
		o.parent = t.stack[o.parent].parent
	}
	switch parent := t.stack[o.parent].call; {
	case t.calls == t.options.Under:
		t.root = &call{}
		o.call, o.shown, o.idle = t.root, true, false
	case o.shown && parent != nil && t.wants(parent):
		o.call = &call{id: t.calls, level: parent.level + 1, subject: t.w.Keep(e.Subject)}
		parent.calls = append(parent.calls, o.call)
		t.recorded++
	}
	head := len(t.stack)
	if t.stack = append(t.stack, o); tail {
		head--
	}
	if o.call != nil {
		t.stack[head].pending = append(t.stack[head].pending, o.call)
	}
}

// wants reports whether the next call under a recorded one is to be recorded too.
func (t *Tree) wants(parent *call) bool {
	if parent == t.root {
		return parent.count >= t.options.From && len(parent.calls) < report.CallsPerPage
	}
	return parent.level < t.options.Depth && t.recorded < mostCalls && len(parent.calls) < report.CallsPerPage && parent.count == int64(len(parent.calls))
}

func (t *Tree) close() {
	o := t.stack[len(t.stack)-1]
	t.stack = t.stack[:len(t.stack)-1]
	parent := t.stack[o.parent].call
	switch {
	case o.call != nil && o.call == t.root:
		// The calls that it has become get their result only when the first of them returns.
		if !o.tail {
			t.w.Fail(ErrComplete)
		}
		t.Until = t.calls + 1
	case !o.shown || parent == nil:
	case !o.idle:
		parent.count++
	case o.call != nil:
		parent.calls = parent.calls[:len(parent.calls)-1]
		t.recorded--
		if head := &t.stack[len(t.stack)-1]; o.tail {
			head.pending = head.pending[:len(head.pending)-1]
		}
	}
}

func (t *Tree) applied(c *call, e rewrite.Event) {
	switch {
	case e.Kind == rewrite.Remembered:
		c.by = "memo"
	case e.Statement == nil:
		c.by = "built-in"
	case t.asker.IsLibrary(e.Statement.Span):
		c.by = "library"
	default:
		c.by, c.equation, c.bindings = "equation", e.Statement, t.asker.Keep(e.Bindings())
	}
}

func (t *Tree) tried(c *call, e rewrite.Event) {
	i := slices.IndexFunc(c.tried, func(a *attempt) bool { return a.equation == e.Statement })
	if i < 0 {
		if t.asker.IsLibrary(e.Statement.Span) {
			return
		}
		i, c.tried = len(c.tried), append(c.tried, &attempt{equation: e.Statement, failed: -1, values: make([][2]term.Term, len(e.Statement.Condition))})
	}
	switch a := c.tried[i]; e.Kind {
	case rewrite.Matched:
		a.matched = true
	case rewrite.Evaluated:
		a.values[e.Fragment] = [2]term.Term{t.w.Keep(e.Subject), t.w.Keep(e.Result)}
	case rewrite.Failed:
		if e.Fragment >= a.failed {
			a.failed, a.bindings = e.Fragment, t.asker.Keep(e.Bindings())
		}
	default:
	}
}
