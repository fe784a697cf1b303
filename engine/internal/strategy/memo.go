package strategy

import (
	"maudelens/engine/internal/model"
	"maudelens/engine/internal/term"
)

// A memo remembers what a selection of rules did to recent terms. One term
// occurs in many states, with other continuations, and so does a subterm that
// a matchrew picks out. A new entry evicts the old one in its place.
type memo struct {
	entries []memoEntry
	most    int      // the entries to which it may grow
	misses  int      // since the entries last grew
	credit  []credit // by selection
}

type memoEntry struct {
	key      memoKey
	outcomes []outcome
}

type memoKey struct {
	rules   uint32 // from 1
	subject term.Term
	given   [2]term.Term
}

// An outcome is the kept result of a rule, which has that index in its set.
type outcome struct {
	term  term.Term
	rule  int32
	label model.Label // with the observed values; zero if the scheduler found it
}

// A credit stops the look-ups for a selection that never meets a term twice,
// which would only evict others. It is tried again after a pause.
type credit struct{ debt, pause int32 }

const (
	firstMemoSize = 1 << 6
	// A hit pays for hitWorth misses. At maxDebt, look-ups pause.
	hitWorth  = 8
	maxDebt   = 1 << 12
	memoPause = 1 << 15
	// smallTerm is the most arguments of a transient term that is interned just
	// to be looked up.
	smallTerm = 6
)

// pauses reports whether this look-up is to be left out.
func (c *credit) pauses() bool {
	if c.pause == 0 {
		return false
	}
	c.pause--
	return true
}

func (c *credit) hit() { c.debt = max(c.debt-hitWorth, 0) }

func (c *credit) miss() {
	if c.debt++; c.debt == maxDebt {
		c.debt, c.pause = maxDebt*3/4, memoPause
	}
}

// recall returns the outcomes of the node's rules if they are known. If not, it
// returns the key under which to remember them, or zero if that will not pay.
func (m *machine) recall(c config, given []term.Term) (outcomes []outcome, key memoKey, known bool) {
	if m.memo.credit == nil {
		if m.memo.most = m.program.Mode.MaxMemo; m.memo.most == 0 {
			return nil, key, false
		}
		m.memo.credit, m.memo.entries = make([]credit, m.selections+1), make([]memoEntry, min(firstMemoSize, m.memo.most))
	}
	credit := &m.memo.credit[c.node.rules.id]
	if credit.pauses() {
		return nil, key, false
	}
	if len(given) > len(key.given) || m.w.OnPrint != nil || !c.term.Kept() && len(m.w.Args(c.term)) > smallTerm {
		return nil, key, false
	}
	key = memoKey{rules: c.node.rules.id, subject: m.w.Keep(c.term)}
	for i, value := range given {
		key.given[i] = m.w.Keep(value)
	}
	if entry := m.memo.entry(key); entry.key == key {
		credit.hit()
		return entry.outcomes, key, true
	}
	credit.miss()
	return nil, key, false
}

func (m *memo) entry(key memoKey) *memoEntry {
	hash := mix(uint64(key.rules)<<32|uint64(key.subject), uint64(key.given[0])<<32|uint64(key.given[1]))
	return &m.entries[hash*hashMultiplier>>32&uint64(len(m.entries)-1)]
}

// remember copies the outcomes for a key. The memo grows only as it is used,
// since most searches are tiny.
func (m *memo) remember(key memoKey, outcomes []outcome) {
	if key.rules == 0 {
		return
	}
	if m.misses++; m.misses > len(m.entries)/2 && len(m.entries) < m.most {
		old := m.entries
		m.entries, m.misses = make([]memoEntry, 2*len(old)), 0
		for _, entry := range old {
			if entry.key.rules != 0 {
				*m.entry(entry.key) = entry
			}
		}
	}
	entry := m.entry(key)
	entry.key, entry.outcomes = key, append(entry.outcomes[:0], outcomes...)
}
