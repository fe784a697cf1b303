package strategy

import (
	"slices"
	"sync"
	"sync/atomic"

	"maudelens/engine/internal/model"
	"maudelens/engine/internal/term"
)

// instances gives a label of its own to an action with the values of its observed
// variables. The labels form a trie: each is an earlier one with one more value.
type instances struct {
	mu     sync.Mutex
	labels map[instance]model.Label
	list   atomic.Pointer[[]instance] // by label, from the first that the code does not have
}

type instance struct {
	parent model.Label
	value  term.Term
}

// An instanceCache spares one goroutine the lock for the instances that it has met.
type instanceCache map[instance]model.Label

func (c *code) firstInstance() model.Label { return model.FirstNamed + model.Label(len(c.actions)) }

// instanceLabel returns the label of an action with some kept values.
func (c *code) instanceLabel(label model.Label, values []term.Term, cache instanceCache) model.Label {
	for _, value := range values {
		key, known := instance{label, value}, false
		if label, known = cache[key]; !known {
			label = c.instanceLabels.intern(key, c.firstInstance())
			cache[key] = label
		}
	}
	return label
}

func (in *instances) intern(key instance, first model.Label) model.Label {
	in.mu.Lock()
	defer in.mu.Unlock()
	if in.labels == nil {
		in.labels = map[instance]model.Label{}
		in.list.Store(new([]instance))
	}
	if _, known := in.labels[key]; !known {
		in.labels[key] = first + model.Label(len(in.labels))
		// Readers of the old slice never look past its length, so append is safe.
		in.list.Store(new(append(*in.list.Load(), key)))
	}
	return in.labels[key]
}

// Action returns the meaning of a label.
func (c *code) Action(label model.Label) model.Action {
	for label >= c.firstInstance() {
		label = (*c.instanceLabels.list.Load())[label-c.firstInstance()].parent
	}
	return c.actions[label-model.FirstNamed]
}

// Values returns the values that a label has for its action's variables in Options.Observed.
func (c *code) Values(label model.Label) []term.Term {
	var values []term.Term
	for label >= c.firstInstance() {
		in := (*c.instanceLabels.list.Load())[label-c.firstInstance()]
		label, values = in.parent, append(values, in.value)
	}
	slices.Reverse(values)
	return values
}

// keptLabel is instanceLabel for values that may be transient.
func (e *explorer) keptLabel(label model.Label, values []term.Term) model.Label {
	kept := e.allocate(len(values))
	for i, value := range values {
		kept[i] = e.w.Keep(value)
	}
	return e.instanceLabel(label, kept, e.instances)
}

// rewriteLabel returns the label of the step that an opRewrite takes.
func (e *explorer) rewriteLabel(c config) model.Label {
	return e.keptLabel(c.node.label, e.gather(c.env, c.node.observed))
}

// opaqueLabel returns the label of an opaque call. Its arguments are its variables.
func (e *explorer) opaqueLabel(n *node, args []term.Term) model.Label {
	return e.keptLabel(n.label, args[:min(len(args), len(e.options.Observed[e.Action(n.label)]))])
}
