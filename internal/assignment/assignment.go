// Package assignment reads the methods that give probabilities to rewrites, as
// `--assign` has them. It knows words only: a term in a method stays text.
package assignment

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"
)

// A Kind says where the weights come from.
type Kind string

// The kinds.
const (
	Uniform      Kind = "uniform"
	Action       Kind = "uaction"
	Metadata     Kind = "metadata"
	Term         Kind = "term"
	Strategy     Kind = "strategy"
	StrategyFast Kind = "strategy-fast" // a branch counts unless it fails at once
	Step         Kind = "step"          // one run of the strategy is one step
)

// A Method is a valid value of `--assign`.
type Method struct {
	Text string
	Kind Kind
	// Decides leaves the label to a policy, and Continuous reads weights as rates.
	Decides, Continuous bool
	Term                string
	Actions             map[string]Share // by label
}

// A Share is the weight of a label, or its fixed probability.
type Share struct {
	Value *big.Rat
	Fixed bool
}

// ByStrategy reports whether the weights are those in the strategy.
func (m Method) ByStrategy() bool {
	return m.Kind == Strategy || m.Kind == StrategyFast || m.Kind == Step
}

// Parse reads a method. The error says what to write.
func Parse(text string) (Method, error) {
	m := Method{Text: strings.TrimSpace(text)}
	name, argument, hasArgument := strings.Cut(m.Text, "(")
	name, m.Decides = strings.CutPrefix(strings.TrimSpace(name), "mdp-")
	name, m.Continuous = strings.CutPrefix(name, "ctmc-")
	m.Kind = Kind(name)
	argument, closed := strings.CutSuffix(argument, ")")
	switch takesArgument := m.Kind == Action || m.Kind == Term; {
	case !slices.Contains([]Kind{Uniform, Action, Metadata, Term, Strategy, StrategyFast, Step}, m.Kind), m.Decides && m.Continuous:
		return m, errors.New("the methods are uniform, uaction(LABEL=WEIGHT, ...), metadata, term(TERM), strategy, strategy-fast and step; most may start with mdp- or ctmc-")
	case m.Decides && (m.Kind == Action || m.ByStrategy()):
		return m, errors.New("only uniform, metadata and term may start with mdp-")
	case m.Continuous && m.Kind == Step:
		return m, errors.New("step has no rates; use ctmc-strategy")
	case hasArgument && !takesArgument:
		return m, fmt.Errorf("%s takes no argument", name)
	case takesArgument && (!closed || m.Kind == Term && strings.TrimSpace(argument) == ""):
		return m, errors.New("write term(TERM) or uaction(LABEL=WEIGHT, LABEL.p=PROBABILITY, ...)")
	case m.Kind == Action:
		return m, m.readActions(argument)
	}
	m.Term = argument
	return m, nil
}

func (m *Method) readActions(list string) error {
	m.Actions = map[string]Share{}
	fixed := new(big.Rat)
	for item := range strings.SplitSeq(list, ",") {
		if item = strings.TrimSpace(item); item == "" {
			continue
		}
		at := strings.LastIndexByte(item, '=')
		value, ok := new(big.Rat).SetString(strings.TrimSpace(item[at+1:]))
		if at < 1 || !ok || value.Sign() < 0 {
			return fmt.Errorf("`%s` must be LABEL=WEIGHT or LABEL.p=PROBABILITY, with a number that is not negative", item)
		}
		label, isFixed := strings.CutSuffix(strings.TrimSpace(item[:at]), ".p")
		if _, twice := m.Actions[label]; twice {
			return fmt.Errorf("give `%s` one weight or probability", label)
		}
		if m.Actions[label] = (Share{value, isFixed}); isFixed && fixed.Add(fixed, value).Cmp(big.NewRat(1, 1)) > 0 {
			return errors.New("the fixed probabilities must not add up to more than 1")
		}
	}
	return nil
}
