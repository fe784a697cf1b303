package rewrite

import (
	"slices"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/term"
)

// A mailbox is an object of a configuration, with the messages addressed to it.
type mailbox struct {
	name     term.Term
	object   term.Term // None if there is none of that name
	messages []term.Term
}

func hasFlag(op *theory.Op, flag theory.Flags) bool {
	return op != nil && op.Flags.Has(flag) && len(op.Domain) > 0
}

// deliveredBy returns the message that a rule delivers, if its left side is
// just one object and one message to it, and otherwise nil.
func deliveredBy(rule *theory.Statement) *theory.Op {
	if rule.Left.IsVariable() || len(rule.Left.Args) != 2 {
		return nil
	}
	object, message := rule.Left.Args[0], rule.Left.Args[1]
	if hasFlag(message.Op, theory.Object) {
		object, message = message, object
	}
	if !hasFlag(object.Op, theory.Object) || !hasFlag(message.Op, theory.Message) || !sameTerm(object.Args[0], message.Args[0]) {
		return nil
	}
	return message.Op
}

func sameTerm(a, b *theory.Term) bool {
	sameCount := a.Count == b.Count || a.Count != nil && b.Count != nil && a.Count.Cmp(b.Count) == 0
	return a.Op == b.Op && a.Text == b.Text && a.Sort == b.Sort && sameCount && slices.EqualFunc(a.Args, b.Args, sameTerm)
}

// A delivery names the rules of a configuration symbol that deliver one message, or none.
type delivery struct {
	symbol  *term.Symbol
	message *theory.Op
}

func (r *Run) turnFor(d delivery) *turn {
	if r.deliveries[d] == nil {
		all := r.rules.groups[r.rules.groupOf[d.symbol.ID]]
		selected := slices.DeleteFunc(slices.Clone(all), func(v *variant) bool { return deliveredBy(v.statement) != d.message })
		r.deliveries[d] = &turn{variants: selected, index: new(lazyIndex)}
	}
	return r.deliveries[d]
}

// fairStep rewrites at the top of a term, or returns None. In a configuration
// one step delivers every message that was there, and then tries one other rule.
func (r *Run) fairStep(t term.Term) term.Term {
	w := r.w
	s := w.SymbolOf(t)
	if s.Theory != term.Bag || !s.Op.Flags.Has(theory.Config) {
		return r.atTop(t, r.turnAt(t))
	}
	boxes, rest := r.sortMail(t)
	if len(boxes) == 0 {
		return r.atTop(t, r.turnAt(t))
	}
	delivered := false
	for _, box := range boxes {
		for _, message := range box.messages {
			result := term.None
			if box.object != term.None {
				result = r.atTop(w.Make(s.Op, box.object, message), r.turnFor(delivery{s, w.Op(message)}))
			}
			if result == term.None {
				rest = append(rest, message)
			} else {
				delivered, rest = true, r.retrieve(&box, s, w.Reduce(result), rest)
			}
		}
		rest = append(rest, box.object)
	}
	if t = w.Reduce(w.Construct(s, rest)); w.SymbolOf(t) != s {
		return t
	}
	if result := r.atTop(t, r.turnFor(delivery{symbol: s})); result != term.None || !delivered {
		return result
	}
	return t
}

// sortMail returns the mailboxes in the order of their names, and all else. It
// returns none if two objects have one name.
func (r *Run) sortMail(configuration term.Term) (boxes []mailbox, rest []term.Term) {
	w := r.w
	var named []term.Term
	for _, t := range w.Args(configuration) {
		if op := w.Op(t); hasFlag(op, theory.Object) || hasFlag(op, theory.Message) {
			named = append(named, t)
		} else {
			rest = append(rest, t)
		}
	}
	slices.SortStableFunc(named, func(a, b term.Term) int { return w.Compare(w.Args(a)[0], w.Args(b)[0]) })
	for _, t := range named {
		if name := w.Args(t)[0]; len(boxes) == 0 || !w.Equal(boxes[len(boxes)-1].name, name) {
			boxes = append(boxes, mailbox{name: name})
		}
		switch box := &boxes[len(boxes)-1]; {
		case !hasFlag(w.Op(t), theory.Object):
			box.messages = append(box.messages, t)
		case box.object != term.None:
			return nil, nil
		default:
			box.object = t
		}
	}
	return boxes, rest
}

// retrieve finds a mailbox's object in the result of a delivery, and appends the rest of that.
func (r *Run) retrieve(box *mailbox, s *term.Symbol, result term.Term, rest []term.Term) []term.Term {
	w := r.w
	parts := []term.Term{result}
	if w.SymbolOf(result) == s {
		parts = w.Args(result)
	}
	box.object = term.None
	for _, t := range parts {
		if box.object == term.None && hasFlag(w.Op(t), theory.Object) && w.Equal(w.Args(t)[0], box.name) {
			box.object = t
		} else {
			rest = append(rest, t)
		}
	}
	return rest
}
