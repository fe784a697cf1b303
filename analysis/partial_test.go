package analysis_test

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"

	"pgregory.net/rapid"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/syntax"
)

var (
	hierarchies = flag.Uint64("hierarchies", 60, "how many random hierarchies of modules to try")
	sources     = flag.String("sources", "", "a folder of Maude files to analyse with and without partial modules")
)

// wholeSummary is summary with all that the whole signatures and the editor's questions say.
func wholeSummary(s *analysis.Snapshot) string {
	var b strings.Builder
	for _, token := range s.Inquire(s.Root()).SemanticTokens(syntax.Range{End: int32(len(s.Root().Text))}) {
		fmt.Fprintln(&b, token)
	}
	for _, d := range s.Definitions() {
		if d.Module == nil {
			continue
		}
		fmt.Fprintln(&b, analysis.CanCheck(d.Module), analysis.FormulaConstants(d.Module), len(d.Module.Own()), len(d.Module.Errors()))
		m := d.Scope.Module(d.Module.Name)
		for _, sort := range m.Sorts {
			fmt.Fprintln(&b, sort, sort.Index, sort.Supers, sort.Subs, sort.Origins)
		}
		for _, op := range m.Ops {
			fmt.Fprint(&b, op.Name, op.Flags, op.Prec, string(op.Gather), op.Format, op.Hook())
			if op.Identity != nil {
				fmt.Fprint(&b, op.Identity.Span, op.Identity.Op.ID)
			}
			for _, decl := range op.Decls {
				fmt.Fprintln(&b, decl.Domain, decl.Range, decl.Origin)
			}
		}
		for _, statement := range m.Statements() {
			if at, _ := s.Locate(statement.Span); !at.File.IsLibrary() {
				describeTerms(&b, statement)
			}
		}
	}
	return summary(s) + b.String()
}

func describeTerms(b *strings.Builder, s *theory.Statement) {
	terms := []*theory.Term{s.Left, s.Right}
	for _, f := range s.Condition {
		terms = append(terms, f.Left, f.Right)
	}
	for _, root := range terms {
		if root == nil {
			continue
		}
		root.Walk(func(t *theory.Term) bool {
			if fmt.Fprint(b, " ", t.Sort.ID, t.Text, t.Span.Range, t.Marks); t.Op != nil {
				fmt.Fprint(b, t.Op.ID)
			}
			return true
		})
	}
	b.WriteByte('\n')
}

// compareWithWhole returns how many modules were partial.
func compareWithWhole(t *testing.T, name string, partial, whole *analysis.Snapshot) (count int) {
	t.Helper()
	for _, d := range partial.Definitions() {
		if analysis.IsPartial(d.Module) {
			count++
		}
	}
	got, want := strings.Split(wholeSummary(partial), "\n"), strings.Split(wholeSummary(whole), "\n")
	for i := range min(len(got), len(want)) {
		if got[i] != want[i] {
			t.Fatalf("%s\nwith partial modules gives\n%.2000s\nand without\n%.2000s", name, got[i], want[i])
		}
	}
	return count
}

func compareText(t *testing.T, text string) int {
	t.Helper()
	session, root := analysis.NewPartialSession(), inRoot("one.maude")
	defer session.Close()
	return compareWithWhole(t, text, analyzeFiles(t, session, map[string]string{root: text}, root), analyzeOne(t, text))
}

func TestPartialModulesChangeNothing(t *testing.T) {
	partial := 0
	for _, text := range samples(t) {
		partial += compareText(t, text)
	}
	for seed := range *hierarchies {
		partial += compareText(t, randomHierarchy(seed))
	}
	if t.Log(partial, "modules were partial"); partial < int(*hierarchies) {
		t.Error("too few modules were partial")
	}
}

func TestPartialModulesOfSources(t *testing.T) {
	if *sources == "" {
		t.Skip("there is no -sources")
	}
	partial := 0
	err := filepath.WalkDir(*sources, func(path string, _ os.DirEntry, err error) error {
		if filepath.Ext(path) != ".maude" {
			return err
		}
		with, without := analysis.NewPartialSession(), analysis.NewSession()
		defer with.Close()
		defer without.Close()
		got, err := with.Analyze(t.Context(), analysis.Disk{}, path)
		if want, _ := without.Analyze(t.Context(), analysis.Disk{}, path); err == nil {
			partial += compareWithWhole(t, path, got, want)
		}
		return nil
	})
	t.Log(partial, "modules were partial", err)
}

func TestEditsOfPartialModules(t *testing.T) {
	root := inRoot("one.maude")
	for seed := range *hierarchies / 5 {
		session, text := analysis.NewPartialSession(), randomHierarchy(seed)
		broken := rapid.Custom(func(r *rapid.T) string { return edit(r, text) }).Example(int(seed))
		for _, version := range []string{text, strings.ReplaceAll(text, "\neq ", "\neq  "), broken} {
			compareWithWhole(t, version, analyzeFiles(t, session, map[string]string{root: version}, root), analyzeOne(t, version))
		}
		session.Close()
	}
}

// chain has modules that each import the one before, and a command in the last.
func chain(length int, body string) string {
	var b strings.Builder
	b.WriteString("omod M0 is including NAT . sorts S0 Top . op c0 : -> S0 . endom\n")
	for i := 1; i < length; i++ {
		fmt.Fprintf(&b, "omod M%[1]d is including M%[2]d . sort S%[1]d . op c%[1]d : -> S%[1]d . op f%[1]d : S%[2]d -> S%[1]d .\n"+
			"eq f%[1]d(c%[2]d) = c%[1]d . "+body+" endom\n", i, i-1)
	}
	return b.String() + "red f1(c0) .\n"
}

func TestAChainOfImportsIsLinear(t *testing.T) {
	allocated := func(text string) float64 {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		session, root := analysis.NewSession(), inRoot("one.maude")
		defer session.Close()
		session.Partial = true
		s := analyzeFiles(t, session, map[string]string{root: text}, root)
		if m := s.Commands()[0].Module; len(s.Diagnostics()) > 0 || len(m.Errors()) > 0 || len(m.Statements()) < len(s.Definitions()) {
			t.Fatal(s.Diagnostics())
		}
		q := s.Inquire(s.Root())
		q.SemanticTokens(syntax.Range{End: int32(len(text))})
		if uses, _ := q.References(int32(strings.Index(text, "c0")), false); len(uses) < 2 {
			t.Fatal(uses)
		}
		runtime.ReadMemStats(&after)
		return float64(after.TotalAlloc - before.TotalAlloc)
	}
	for _, body := range []string{
		"subsort S%[1]d < Top . op _w%[1]d_ : Top Nat -> Top . rl [r] : c%[1]d w%[1]d 1 + 2 => c%[1]d .",
		"op g : S%[1]d -> S%[1]d . eq g(c%[1]d) = c%[1]d .",
		"class C%[1]d | a%[1]d : Nat . rl < O:Oid : C%[1]d | > => < O:Oid : C%[1]d | a%[1]d : 0 > .",
	} {
		if short, long := allocated(chain(150, body)), allocated(chain(600, body)); long > 5*short {
			t.Errorf("with %s\n150 modules take %.0f bytes, and 600 take %.0f", body, short, long)
		}
	}
}

func TestWholeModulesAreMadeOnceForAllGoroutines(t *testing.T) {
	session, root := analysis.NewPartialSession(), inRoot("one.maude")
	defer session.Close()
	s := analyzeFiles(t, session, map[string]string{root: chain(12, "")}, root)
	var found [4][]*theory.Module
	var group sync.WaitGroup
	for i := range found {
		group.Go(func() {
			for _, d := range s.Definitions() {
				whole := d.Scope.Module(d.Module.Name)
				if analysis.IsPartial(whole) || whole.Span != d.Module.Span || len(whole.Statements()) != len(d.Module.Statements()) {
					t.Errorf("%s is not whole", whole.Name)
				}
				found[i] = append(found[i], whole)
			}
		})
	}
	group.Wait()
	for _, other := range found {
		if !slices.Equal(other, found[0]) {
			t.Error("two goroutines have different modules")
		}
	}
}

func TestTheEditorSeesAllImportsOfAPartialModule(t *testing.T) {
	text, root := chain(6, "rl [r%[1]d] : c%[1]d => c%[1]d ."), inRoot("one.maude")
	answers := func(session *analysis.Session) string {
		defer session.Close()
		s := analyzeFiles(t, session, map[string]string{root: text}, root)
		var b strings.Builder
		for _, place := range []string{"c2) = c3", "S3 -> S4", "r3]", "f3(c2)"} {
			q, at := s.Inquire(s.Root()), int32(strings.Index(text, place))
			uses, _ := q.References(at, true)
			hover, _ := q.Hover(at)
			edits, err := q.Rename(t.Context(), analysis.Overlay{Buffers: map[string]string{root: text}}, nil, at, "other")
			fmt.Fprintln(&b, len(uses), hover, len(edits), err, q.Complete(at).Candidates)
		}
		return b.String()
	}
	if got, want := answers(analysis.NewPartialSession()), answers(analysis.NewSession()); got != want {
		t.Errorf("with partial modules:\n%s\nwithout:\n%s", got, want)
	}
}
