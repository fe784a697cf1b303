package query

import (
	"fmt"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine/internal/machine"
	"maudelens/engine/report"
)

// growth names the call that is the likely reason why a model had no end.
func (p *Problem) growth(limit report.Limit) string {
	if p.control.Strategy == nil || p.model == nil || limit == report.Cancelled {
		return ""
	}
	finiteness := analysis.Finiteness(p.property.Module, p.control.Strategy)
	for _, call := range finiteness.Breaking {
		if call.Undecided != "" && len(finiteness.Growing) == 0 && !finiteness.BoundedDepth {
			return fmt.Sprintf("; the call to `%s`%s may be the cause, since %s", call.Callee, machine.At(p.snapshot, call.Span), call.Undecided)
		}
	}
	if limit == report.DepthLimit {
		return ""
	}
	for _, calls := range [][]theory.RecursiveCall{finiteness.Growing, finiteness.Breaking} {
		if len(calls) > 0 {
			return fmt.Sprintf("; the call to `%s`%s may keep growing: %s", calls[0].Callee, machine.At(p.snapshot, calls[0].Span), calls[0].Reason)
		}
	}
	return ""
}

// unfired returns the user's executable rules that are not among those that fired.
func (p *Problem) unfired(fired []*theory.Statement) []report.Unused {
	// The instances of a parameterised rule share its span, and count as one.
	seen := map[theory.Span]bool{}
	for _, rule := range fired {
		seen[rule.Span] = true
	}
	var unused []report.Unused
	for _, rule := range p.property.Module.StatementsOf(theory.Rule) {
		if place, ok := p.snapshot.Locate(rule.Span); ok && !place.File.IsLibrary() && !rule.Nonexec && !seen[rule.Span] {
			seen[rule.Span] = true
			name := rule.Label.Text
			if name == "" {
				name = "unlabeled"
			}
			unused = append(unused, report.Unused{Name: name, Location: p.locate(rule.Span)})
		}
	}
	return unused
}

func (p *Problem) neverTrue(props []int) []report.Unused {
	var unused []report.Unused
	for _, prop := range props {
		unused = append(unused, report.Unused{Name: p.names[prop], Location: p.locate(p.propositions[prop].Op.Decls[0].Origin.Span)})
	}
	return unused
}
