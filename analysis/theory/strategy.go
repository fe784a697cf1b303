package theory

// StrategyForm tells the combinators of the strategy language apart.
type StrategyForm uint8

// The combinators, with the fields of Strategy that each uses.
const (
	Idle        StrategyForm = iota
	Fail                     // fail
	All                      // all, top(all): Top
	Apply                    // Name[Bindings]{Subs}: Top
	Call                     // Name(Args): Strat
	Match                    // match Pattern s.t. Condition: Reach
	Matchrew                 // matchrew Pattern s.t. Condition by Args[i] using Subs[i]: Reach
	Sequence                 // Subs[0] ; Subs[1] ; ...
	Union                    // Subs[0] | Subs[1] | ...
	Conditional              // Subs[0] ? Subs[1] : Subs[2]
	OrElse                   // Subs[0] or-else Subs[1]
	Star                     // Subs[0] *
	Plus                     // Subs[0] +
	Normalize                // Subs[0] !
	Not                      // not(Subs[0])
	Test                     // test(Subs[0])
	Try                      // try(Subs[0])
	One                      // one(Subs[0])
	Choice                   // choice(Args[0] : Subs[0], ...)
	Sample                   // sample Pattern := Name(Args) in Subs[0]
)

// Reach says where a pattern may match.
type Reach uint8

// The reaches of match, xmatch and amatch.
const (
	AtTop Reach = iota
	WithExtension
	Anywhere
)

// A Strategy is a strategy expression.
type Strategy struct {
	Form      StrategyForm
	Subs      []*Strategy
	Name      Name // a rule label, the name in a call, or a distribution
	Top       bool
	Bindings  []Binding
	Strat     *Strat
	Args      []*Term
	Reach     Reach
	Pattern   *Term
	Condition Condition
	Weight    *Term // of a matchrew that draws its match, or nil
	Span      Span
}

// Draws reports whether the combinator itself makes a random choice.
func (s *Strategy) Draws() bool { return s.Form == Choice || s.Form == Sample || s.Weight != nil }

// A Binding gives a variable a value.
type Binding struct{ Variable, Value *Term }

// Walk visits the expression and those inside it, parents first. It skips the
// inside of an expression for which visit returns false.
func (s *Strategy) Walk(visit func(*Strategy) bool) {
	if visit(s) {
		for _, sub := range s.Subs {
			sub.Walk(visit)
		}
	}
}
