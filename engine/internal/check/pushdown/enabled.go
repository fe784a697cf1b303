package pushdown

import (
	"context"
	"fmt"
	"slices"

	"maudelens/engine/internal/digraph"
	"maudelens/engine/internal/model"
)

// What is enabled at a node depends on the stack below it, but only through finitely
// many facts about each exit. So nodes can be refined by them, as Esparza, Kučera and
// Schwoon do for regular valuations.

// A refined is a node or an exit, with the number of what its stack says of each exit.
type refined struct{ number, stack int32 }

// refine builds the machine in which a node knows a value for each exit of the running
// call: that of the node at which the caller would go on. The function value returns
// the value of a node from those, and reports whether the node is worth keeping.
func refine[V any](ctx context.Context, m *machine, maxStates int64, value func(node int32, stack map[int32]V) (V, bool)) (*machine, []V, error) {
	var b builder[refined, refined]
	var numbers digraph.Numbering[string]
	stacks := []map[int32]V{nil}
	numbers.Number("")
	keeps := func(node, stack int32) bool { _, ok := value(node, stacks[stack]); return ok }
	var values []V
	err := b.build(ctx, maxStates, refined{}, func(r refined) error {
		own, _ := value(r.number, stacks[r.stack])
		values = append(values, own)
		for _, step := range m.nodes[r.number].steps {
			if keeps(step.to, r.stack) {
				b.step(refined{step.to, r.stack}, step.rewrite, nil)
			}
		}
		for _, exit := range m.nodes[r.number].returns {
			if _, ok := stacks[r.stack][exit]; ok {
				b.exit(refined{exit, r.stack})
			}
		}
		for _, c := range m.nodes[r.number].calls {
			inner := map[int32]V{}
			for _, resume := range c.resumes {
				if v, ok := value(resume.at, stacks[r.stack]); ok {
					inner[resume.exit] = v
				}
			}
			stack := numbers.Number(fmt.Sprint(inner))
			if int(stack) == len(stacks) {
				stacks = append(stacks, inner)
			}
			if !keeps(c.entry, stack) {
				continue
			}
			err := b.call(refined{c.entry, stack}, func(exit refined) (refined, bool, error) {
				at, ok := c.resumeAt(exit.number)
				return refined{at, r.stack}, ok, nil
			})
			if err != nil {
				return err
			}
		}
		return nil
	})
	return &b.machine, values, err
}

// withEnabled returns the machine without its failed states, and for each node the
// labels of the steps that some execution takes next.
func withEnabled(ctx context.Context, m *machine, maxStates int64) (*machine, [][]model.Label, error) {
	whole := m.summarise(func(*step) bool { return true })
	c, _ := (&acceptance{goals: 1}).components(whole)
	diverges := make([]bool, len(m.nodes))
	for node := range diverges {
		diverges[node] = c.has(int32(node))
	}
	digraph.Attractor(whole.heads.Transpose(), diverges, func(int32) int { return 1 })
	viable, _, err := refine(ctx, m, maxStates, func(node int32, stack map[int32]bool) (bool, bool) {
		return true, diverges[node] || slices.ContainsFunc(m.nodes[node].exits, func(exit int32) bool { return stack[exit] })
	})
	if err != nil {
		return nil, nil, err
	}
	silent := viable.summarise(func(*step) bool { return false })
	search := digraph.NewSearch(&silent.heads)
	first := make([][]model.Label, len(viable.nodes))
	for node := range first {
		search.Run(int32(node), nil, nil)
		for _, reached := range search.Reached {
			for _, step := range viable.nodes[reached].steps {
				first[node] = append(first[node], step.label)
			}
		}
		first[node] = union(first[node], nil)
	}
	return refine(ctx, viable, maxStates, func(node int32, stack map[int32][]model.Label) ([]model.Label, bool) {
		labels := first[node]
		for _, exit := range viable.nodes[node].exits {
			if silent.length[silent.number(node, exit)] < endless {
				labels = union(labels, stack[exit])
			}
		}
		return labels, true
	})
}

func union(a, b []model.Label) []model.Label {
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(a, b))))
}

// mayBeEnabled returns at least the labels that are enabled at each step of some
// whole turns of a loop, whatever choices the strategy has hidden. It follows every
// node with the same history, and lets a call return to any caller that looks alike.
func (s *System) mayBeEnabled(visits []visit, loop int) [][]model.Label {
	m := s.refined
	resumes := map[int32][]int32{}
	for _, node := range m.nodes {
		for _, c := range node.calls {
			for _, r := range c.resumes {
				resumes[r.exit] = append(resumes[r.exit], r.at)
			}
		}
	}
	var all [][]model.Label
	starts, nodes := map[string]int{}, []int32{0}
	for i := 0; ; i++ {
		if i == len(visits) {
			i = loop
		}
		if i == loop {
			slices.Sort(nodes)
			if start, seen := starts[fmt.Sprint(nodes)]; seen {
				return all[start:]
			}
			starts[fmt.Sprint(nodes)] = len(all)
		}
		var labels []model.Label
		var closure, next digraph.Numbering[int32]
		for _, node := range nodes {
			labels = union(labels, s.enabled[node])
			closure.Number(node)
		}
		for j := 0; j < len(closure.Keys); j++ {
			node := &m.nodes[closure.Keys[j]]
			for _, c := range node.calls {
				closure.Number(c.entry)
			}
			for _, exit := range node.returns {
				for _, at := range resumes[exit] {
					closure.Number(at)
				}
			}
			for _, step := range node.steps {
				if s.alike(step.rewrite, visits[i].rewrite) {
					next.Number(step.to)
				}
			}
		}
		all, nodes = append(all, labels), next.Keys
	}
}

// alike reports whether two rewrites add the same to a history.
func (s *System) alike(a, b rewrite) bool {
	w := s.worker
	return w.State(a.target).Term == w.State(b.target).Term && model.Name(w.Explorer, a.label) == model.Name(w.Explorer, b.label)
}
