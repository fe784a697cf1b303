package match

import (
	"flag"
	"fmt"
	"maps"
	"os"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/term"
)

// TestMain fixes the seed. Flags on the command line still override it.
func TestMain(m *testing.M) {
	if flag.Set("rapid.seed", "1") != nil || flag.Set("rapid.checks", "1500") != nil || flag.Set("rapid.nofailfile", "true") != nil {
		os.Exit(2)
	}
	os.Exit(m.Run())
}

// A problem is a pattern and a subject in a world.
type problem struct {
	*world
	Machine
	variables []*theory.Term // those in the pattern
	pattern   *theory.Term
	subject   term.Term
}

// A solution is the values of up to three variables, and an extension.
type solution struct {
	values [3]term.Term
	Extension
}

func newProblem(t *rapid.T) *problem {
	p := &problem{world: newWorld(t)}
	store, err := term.NewStore(p.sig, term.Traits{})
	if err != nil {
		t.Fatal(err)
	}
	p.Heap, p.unfiltered = store.NewHeap(), store.Mode.PrefilterAfter
	var variables []*theory.Term
	values := map[string]term.Term{}
	for _, name := range []string{"X", "Y", "Z"} {
		variables = append(variables, &theory.Term{Text: name, Sort: rapid.SampledFrom(p.sig.Sorts).Draw(t, "sort")})
		values[name] = p.Import(p.term(t, rapid.IntRange(1, 2).Draw(t, "size"), nil))
	}
	p.pattern = p.term(t, rapid.IntRange(1, 5).Draw(t, "size"), variables)
	for _, v := range variables {
		p.pattern.Walk(func(sub *theory.Term) bool {
			if sub == v && !slices.Contains(p.variables, v) {
				p.variables = append(p.variables, v)
			}
			return true
		})
	}
	// A random subject seldom matches, so most contain an instance.
	switch p.subject = substitute(&p.Heap, p.pattern, values); rapid.IntRange(0, 3).Draw(t, "subject") {
	case 0:
		p.subject = p.Make(p.ops["f"], p.subject, values["X"])
	case 1:
		p.subject = p.Import(p.term(t, rapid.IntRange(1, 6).Draw(t, "size"), nil))
	}
	if rapid.Bool().Draw(t, "kept") {
		p.subject = p.Keep(p.subject)
	}
	if len(p.candidates()) > 60 {
		t.Skip("too large for brute force")
	}
	t.Logf("%s <=? %s", show(p.pattern), show(p.Export(p.subject)))
	return p
}

type portion struct {
	Extension
	term term.Term
}

// portions returns every part of a term that an extension may leave, with that extension.
func (p *problem) portions(t term.Term) map[portion]bool {
	s, args := p.SymbolOf(t), p.Args(t)
	join := func(parts []term.Term) term.Term {
		if len(parts) == 0 {
			return term.None
		}
		return p.Keep(p.Construct(s, parts))
	}
	found := map[portion]bool{{term: p.Keep(t)}: true}
	switch s.Theory {
	case term.List:
		for from := range args {
			for to := from + 1; to <= len(args); to++ {
				extension, part := Extension{term.Term(from), term.Term(len(args) - to)}, join(args[from:to])
				for _, padded := range []term.Term{part, join([]term.Term{part, s.Identity}), join([]term.Term{s.Identity, part})} {
					if p.SymbolOf(padded) == s && p.Equal(extension.Replace(&p.Heap, t, padded), t) {
						found[portion{extension, padded}] = true
					}
				}
			}
		}
	case term.Bag:
		for mask := range 1 << len(args) {
			var sides [2][]term.Term
			for i, arg := range args {
				sides[mask>>i&1] = append(sides[mask>>i&1], arg)
			}
			if len(sides[0]) >= 2 {
				found[portion{Extension{After: join(sides[1])}, join(sides[0])}] = true
			}
		}
	case term.Iter:
		count, _ := p.ShortCount(t)
		for outside := int64(1); outside < count; outside++ {
			found[portion{Extension{After: p.Keep(p.Iterate(s, outside, args[0]))}, p.Keep(p.Iterate(s, count-outside, args[0]))}] = true
		}
	default:
	}
	return found
}

// candidates returns a superset of the values that a variable can take.
func (p *problem) candidates() []term.Term {
	found := map[term.Term]bool{p.Make(p.ops["e"]): true, p.Make(p.ops["u"]): true}
	var visit func(t term.Term)
	visit = func(t term.Term) {
		for portion := range p.portions(t) {
			found[portion.term] = true
		}
		for _, arg := range p.Args(t) {
			visit(arg)
		}
	}
	visit(p.subject)
	// A one-sided identity may vanish from the end of a value, for each nested use.
	for range 2 {
		for _, t := range slices.Collect(maps.Keys(found)) {
			for _, name := range []string{"f", "g"} {
				if s := p.Store.Symbol(p.ops[name]); s.Theory == term.List && s.LeftID != s.RightID {
					found[p.Keep(p.Make(s.Op, t, s.Identity))], found[p.Keep(p.Make(s.Op, s.Identity, t))] = true, true
				}
			}
		}
	}
	return slices.Collect(maps.Keys(found))
}

func (p *problem) bruteForce(portions map[portion]bool) map[solution]bool {
	found, values, candidates := map[solution]bool{}, map[string]term.Term{}, p.candidates()
	var assign func(i int, s solution)
	assign = func(i int, s solution) {
		if i == len(p.variables) {
			defer p.Release(p.Mark())
			instance := substitute(&p.Heap, p.pattern, values)
			for portion := range portions {
				if s.Extension = portion.Extension; p.Equal(instance, portion.term) {
					found[s] = true
				}
			}
			return
		}
		for _, value := range candidates {
			if p.Sort(value).Leq(p.variables[i].Sort) {
				s.values[i], values[p.variables[i].Text] = value, value
				assign(i+1, s)
			}
		}
	}
	assign(0, solution{})
	return found
}

// solve runs the matcher. setUp may bind variables, in registers from 1 on.
func (p *problem) solve(t *rapid.T, extended bool, setUp func(*Compiler) []term.Term) map[solution]bool {
	c := NewCompiler(&p.Heap, Analyze(p.sig, nil))
	c.Greedy = rapid.Bool().Draw(t, "greedy")
	goal, extension := Goal{c.Pattern(p.pattern), Place{Reg: c.Allocate(1)}}, Reg(-1)
	given := setUp(c)
	switch {
	case !extended:
		c.Match(goal)
	case goal.Pattern.Symbol == p.SymbolOf(p.subject):
		extension = c.MatchOwn(goal)
	default:
		extension = c.MatchForeign(goal)
	}
	found := map[solution]bool{}
	c.Do(func(m *Machine, regs []term.Term) bool {
		var s solution
		for i, v := range p.variables {
			if variable := c.Pattern(v); !c.Unused[variable] {
				s.values[i] = m.Keep(regs[c.Known[variable].Reg])
			}
		}
		if extended {
			s.Extension = p.checkExtension(t, ExtensionAt(regs, extension))
		}
		if found[s] && len(c.Unused) == 0 {
			t.Fatalf("found twice: %s", p.describe(s))
		}
		found[s] = true
		return false
	})
	regs := make([]term.Term, c.Size())
	copy(regs, append([]term.Term{p.subject}, given...))
	p.Run(c.Code(), regs)
	return found
}

func (p *problem) checkExtension(t *rapid.T, e Extension) Extension {
	if !p.Equal(e.Replace(&p.Heap, p.subject, e.Portion(&p.Heap, p.subject)), p.subject) {
		t.Fatal("the portion and the extension do not make up the subject")
	}
	if e.After != term.None && p.SymbolOf(p.subject).Theory != term.List {
		e.After = p.Keep(e.After)
	}
	return e
}

func (p *problem) describe(s solution) string {
	text := fmt.Sprint(s.Extension)
	for _, t := range s.values {
		if text += " | "; t != term.None {
			text += show(p.Export(t))
		}
	}
	return text
}

func (p *problem) compare(t *rapid.T, got, want map[solution]bool) {
	for s := range got {
		if !want[s] {
			t.Fatalf("not a match: %s", p.describe(s))
		}
	}
	for s := range want {
		if !got[s] {
			t.Fatalf("missed: %s", p.describe(s))
		}
	}
}

func (p *problem) whole() map[portion]bool { return map[portion]bool{{term: p.subject}: true} }

func nothing(*Compiler) []term.Term { return nil }

func TestMatchAgreesWithBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := newProblem(t)
		want := p.bruteForce(p.whole())
		if len(want) > 0 && !slices.Contains(Analyze(p.sig, nil).Tops(p.pattern), int(p.SymbolOf(p.subject).ID)) {
			t.Fatal("Tops lacks the symbol of a subject that matches")
		}
		p.compare(t, p.solve(t, false, nothing), want)
	})
}

func checkWithExtension(t *rapid.T) {
	p := newProblem(t)
	p.compare(t, p.solve(t, true, nothing), p.bruteForce(p.portions(p.subject)))
}

func TestExtensionAgreesWithBruteForce(t *testing.T) { rapid.Check(t, checkWithExtension) }

func FuzzMatch(f *testing.F) { f.Fuzz(rapid.MakeFuzz(checkWithExtension)) }

func TestBoundVariableSelectsMatches(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := newProblem(t)
		want := p.bruteForce(p.portions(p.subject))
		if len(want) == 0 || len(p.variables) == 0 {
			return
		}
		var values []term.Term
		for s := range want {
			values = append(values, s.values[0])
		}
		slices.SortFunc(values, p.Compare)
		value := rapid.SampledFrom(values).Draw(t, "value")
		maps.DeleteFunc(want, func(s solution, _ bool) bool { return s.values[0] != value })
		p.compare(t, p.solve(t, true, func(c *Compiler) []term.Term {
			c.Known[c.Pattern(p.variables[0])] = Place{Reg: c.Allocate(1)}
			return []term.Term{value}
		}), want)
	})
}

func TestUnusedVariablesLoseNoMatch(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := newProblem(t)
		if len(p.variables) == 0 {
			return
		}
		want := map[solution]bool{}
		for s := range p.bruteForce(p.whole()) {
			s.values[0] = term.None
			want[s] = true
		}
		p.compare(t, p.solve(t, false, func(c *Compiler) []term.Term {
			c.Unused[c.Pattern(p.variables[0])] = true
			return nil
		}), want)
	})
}

func TestAbsorbingKeepsSomeMatch(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := newProblem(t)
		want := p.bruteForce(p.portions(p.subject))
		got := p.solve(t, true, func(c *Compiler) []term.Term {
			for _, v := range p.variables {
				c.Absorbing[c.Pattern(v)] = true
			}
			return nil
		})
		if len(got) == 0 && len(want) > 0 {
			t.Fatal("every match was lost")
		}
		maps.DeleteFunc(want, func(s solution, _ bool) bool { return !got[s] })
		p.compare(t, got, want)
	})
}
