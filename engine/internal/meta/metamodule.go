package meta

import (
	"sync"
	"sync/atomic"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/strategy"
	"maudelens/engine/internal/term"
)

// What a level remembers is bounded, since a program may make new data for ever.
const (
	mostModules  = 64
	mostCompiled = 1 << 12
	mostAnswers  = 1 << 18
)

// A metamodule is a module that was given as data, with what has been computed in it.
type metamodule struct {
	checking sync.Mutex // held until checked is set, so that only one worker does the work
	checked  atomic.Bool
	module   *theory.Module // nil if the data is ill-formed
	program  func() *rewrite.Program

	patterns   cache[question, *rewrite.Pattern]
	rules      cache[ruleSelection, *rewrite.RuleSet]
	strategies cache[term.Term, strategy.Prepared]
	streams    cache[question, *stream]

	reductions   cache[question, term.Term]
	hits, misses atomic.Int64 // of reductions

	mu   sync.Mutex
	idle []*rewrite.Worker
	open []*stream // those that hold a worker, oldest first
}

func (c *call) reader(sig *theory.Signature) reader { return reader{c.w, c.vocabulary, sig} }

func newMetamodule() *metamodule {
	m := new(metamodule)
	m.patterns.capacity, m.rules.capacity, m.strategies.capacity = mostCompiled, mostCompiled, mostCompiled
	m.streams.capacity, m.reductions.capacity = mostAnswers, mostAnswers
	return m
}

func (c *call) metamodule(t term.Term) *metamodule {
	m := c.level.modules.obtain(c.w.Keep(t), newMetamodule)
	if !m.checked.Load() {
		c.check(m, t)
	}
	return m
}

// check leaves the metamodule unchecked if a limit interrupts it.
func (c *call) check(m *metamodule, t term.Term) {
	m.checking.Lock()
	defer m.checking.Unlock()
	l := c.level
	if l.height == highestLevel {
		c.w.Fail(&rewrite.LimitError{Limit: rewrite.Depth})
	}
	if !m.checked.Load() && attempt(func() { m.module = c.elaborate(t) }) == nil {
		mode, module, hooks := c.w.Program.Mode, m.module, hooksAt(l.height+1, l.scope, l.hooks)
		m.program = sync.OnceValue(func() *rewrite.Program { return rewrite.CompileIn(mode, module, hooks) })
	}
	m.checked.Store(true)
}

// borrow returns a worker of the metamodule that stops when the outer one does.
func (m *metamodule) borrow(outer *rewrite.Worker) *rewrite.Worker {
	m.mu.Lock()
	for len(m.idle) > 0 {
		last := len(m.idle) - 1
		w := m.idle[last]
		if m.idle = m.idle[:last]; w.Context() == outer.Context() {
			m.mu.Unlock()
			return w
		}
	}
	m.mu.Unlock()
	return m.program().NewWorker(outer.Context(), outer.Limits())
}

func (m *metamodule) giveBack(w *rewrite.Worker) {
	w.Release(0)
	m.mu.Lock()
	defer m.mu.Unlock()
	m.idle = append(m.idle, w)
}

// A descent is a call whose first argument is a well-formed metamodule.
type descent struct {
	*call
	*metamodule
	read reader
}

// inModule adapts a function that wants the arguments after the metamodule.
func inModule(evaluate func(*descent, []term.Term) term.Term) func(*call, []term.Term) term.Term {
	return func(c *call, args []term.Term) term.Term {
		m := c.metamodule(args[0])
		if m.module == nil {
			return term.None
		}
		return evaluate(&descent{c, m, c.reader(m.module.Signature)}, args[1:])
	}
}

// run does work in the metamodule. What stops that work stops the outer worker too.
func (d *descent) run(work func(inner *rewrite.Worker, up *lifter) term.Term) (result term.Term) {
	inner := d.borrow(d.w)
	before := inner.Rewrites
	err := inner.Try(func() { result = work(inner, d.lifter(&inner.Heap)) })
	d.w.Rewrites += inner.Rewrites - before
	if err != nil {
		d.w.Fail(err)
	}
	d.giveBack(inner)
	return result
}
