package query

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/model"
	"maudelens/engine/internal/problem"
	"maudelens/engine/report"
	"maudelens/internal/action"
	"maudelens/syntax"
)

// mostFairness bounds the sentences on how a loop is fair.
const mostFairness = 24

// howFair says how a loop meets each condition that it enables. It runs inside Try.
func (p *Problem) howFair(met []problem.Fairness) []string {
	var sentences []string
	for i := range p.property.Assumptions {
		assumption, before := &p.property.Assumptions[i], len(sentences)
		for _, m := range met {
			if m.Assumption != i {
				continue
			}
			var values []string
			for j, value := range m.Values {
				values = append(values, assumption.Variables[j].Text+" = "+p.brief(value))
			}
			how := "is not enabled"
			if m.Taken {
				how = "fires"
			}
			sentences = append(sentences, fmt.Sprintf("%s: %s %s at step %d", action.Text(assumption), instanceText(action.Labels(&assumption.Action), values), how, m.Step+1))
		}
		if len(sentences) == before {
			sentences = append(sentences, fmt.Sprintf("%s: `%s` is never enabled in the loop", action.Text(assumption), action.Labels(&assumption.Action)))
		}
	}
	if len(sentences) > mostFairness {
		return append(sentences[:mostFairness:mostFairness], fmt.Sprintf("and %d more conditions are met", len(sentences)-mostFairness))
	}
	return sentences
}

func instanceText(label string, values []string) string {
	if len(values) == 0 {
		return "`" + label + "`"
	}
	return "`" + label + "` with " + strings.Join(values, " and ")
}

// The bounds on the search for what a loop is unfair to, which is only a hint.
const (
	longestUnfair = 500    // steps
	unfairStates  = 20_000 // explored to tell whether one has failed
	mostUnfair    = 4
	largestName   = 8 // subterms of a value that may name a process
)

// A neglect is a condition to which a loop is unfair.
type neglect struct {
	report.Unfairness
	rank int // lower for a weaker assumption
}

// A loopOffers is the loop of a counterexample with all that it enables.
type loopOffers struct {
	*Problem
	offers [][]problem.Offer
	taken  []problem.Step
}

// unfair returns, for each label to which a loop is unfair, the weakest
// assumption that rules the loop out. The weakest of those comes first.
func (p *Problem) unfair(e *problem.Execution) []report.Unfairness {
	if e.Loop == len(e.Steps) || len(e.Steps) > longestUnfair || e.Steps[e.Loop].Label < model.FirstNamed {
		return nil
	}
	offers, err := p.model.ExplainedOffers(p.Context, e, unfairStates)
	if err != nil {
		return nil
	}
	loop := loopOffers{p, offers.Loop, e.Steps[e.Loop:]}
	var neglects []neglect
	seen := map[string]bool{}
	for _, offer := range slices.Concat(offers.Loop...) {
		if !seen[offer.Name] && (offer.Rule == nil || offer.Rule.Label.Text != "") {
			if n, ok := loop.weakest(offer); ok {
				neglects = append(neglects, n)
			}
		}
		seen[offer.Name] = true
	}
	slices.SortStableFunc(neglects, func(a, b neglect) int { return a.rank - b.rank })
	var unfair []report.Unfairness
	for _, n := range neglects[:min(len(neglects), mostUnfair)] {
		unfair = append(unfair, n.Unfairness)
	}
	return unfair
}

// weakest finds the weakest assumption on the label of an offer that the loop breaks.
func (l loopOffers) weakest(offer problem.Offer) (best neglect, found bool) {
	label := cmp.Or(offer.Opaque, offer.Name)
	for _, variable := range append([]string{""}, l.naming(offer)...) {
		value, strong, ok := l.neglected(offer.Name, variable)
		if !ok {
			continue
		}
		n := neglect{Unfairness: report.Unfairness{Assumption: "weak " + label}}
		var values []string
		how := "throughout the loop"
		if strong {
			n.Assumption, n.rank, how = "strong "+label, 3, "again and again in the loop"
		}
		if variable != "" {
			n.Assumption, values = n.Assumption+"("+variable+")", []string{variable + " = " + value}
			if n.rank++; !l.mentions(value) {
				n.rank++
			}
		}
		n.Message = fmt.Sprintf("%s is enabled %s and never fires", instanceText(label, values), how)
		if offer.Rule != nil {
			n.Location = l.locate(offer.Rule.Span)
		}
		if !found || n.rank < best.rank {
			best, found = n, true
		}
	}
	return best, found
}

// naming returns the variables that may name who takes a step: those that the
// user wrote in every rule with the label, and whose values here are small.
func (l loopOffers) naming(offer problem.Offer) []string {
	var names []string
	for _, binding := range offer.Substitution {
		names = append(names, binding.Variable.Text)
	}
	for _, rule := range l.property.Module.StatementsOf(theory.Rule) {
		if source, ok := l.snapshot.Locate(rule.Span); ok && rule.Label.Text == offer.Name {
			tokens, variables := syntax.Tokenize(source.Text()), action.Step{Rule: rule}.Variables(l.property.Module)
			names = slices.DeleteFunc(names, func(name string) bool {
				return action.Find(variables, name) < 0 ||
					!slices.ContainsFunc(tokens, func(t syntax.Token) bool { return t.Text == name || strings.HasPrefix(t.Text, name+":") })
			})
		}
	}
	for _, other := range slices.Concat(l.offers...) {
		for _, binding := range other.Substitution {
			if other.Name == offer.Name && !isName(binding.Value) {
				names = slices.DeleteFunc(names, func(name string) bool { return name == binding.Variable.Text })
			}
		}
	}
	return names
}

// isName reports whether a value is small, and no collection, even an empty one.
func isName(value *theory.Term) bool {
	size, plain := 0, true
	value.Walk(func(t *theory.Term) bool {
		size++
		plain = plain && (t.IsVariable() || !t.Op.Flags.Has(theory.Assoc))
		return size <= largestName
	})
	return plain && size <= largestName
}

// neglected returns a value of a variable, which may be empty, with which a label
// is enabled in the loop and never taken. Strong says that it is not always enabled.
func (l loopOffers) neglected(label, variable string) (value string, strong, found bool) {
	valueIn := func(substitution []theory.Binding) string {
		if i := slices.IndexFunc(substitution, func(b theory.Binding) bool { return b.Variable.Text == variable }); i >= 0 {
			return l.printer.TermOfKnownKind(substitution[i].Value)
		}
		return ""
	}
	var values []string
	positions := map[string]map[int]bool{}
	for position, offers := range l.offers {
		for _, offer := range offers {
			if offer.Name == label {
				v := valueIn(offer.Substitution)
				if positions[v] == nil {
					values, positions[v] = append(values, v), map[int]bool{}
				}
				positions[v][position] = true
			}
		}
	}
	for _, step := range l.taken {
		if step.Name == label {
			delete(positions, valueIn(step.Substitution))
		}
	}
	for _, v := range values {
		sometimes := len(positions[v]) < len(l.offers)
		better := !found || strong && !sometimes || strong == sometimes && l.mentions(v) && !l.mentions(value)
		if positions[v] != nil && better {
			value, strong, found = v, sometimes, true
		}
	}
	return value, strong, found
}

// mentions reports whether a value is an argument of one of the formula's propositions.
func (l loopOffers) mentions(value string) bool {
	return slices.ContainsFunc(l.propositions, func(prop *theory.Term) bool {
		return slices.ContainsFunc(prop.Args, func(arg *theory.Term) bool { return l.printer.TermOfKnownKind(arg) == value })
	})
}
