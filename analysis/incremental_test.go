package analysis_test

import (
	"fmt"
	"maps"
	"runtime"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"maudelens/analysis"
	"maudelens/analysis/theory"
)

// samples returns the root files of the marker tests.
func samples(tb testing.TB) []string {
	tb.Helper()
	archives := moduleArchives(tb)
	texts := []string{lamp + "*** @check off |= A [] <> lit using blink\nred on |= lit .\n"}
	for _, path := range slices.Sorted(maps.Keys(archives)) {
		for _, file := range archives[path].Files {
			if strings.HasSuffix(file.Name, ".maude") {
				text, _ := withoutMarkers("", string(file.Data))
				texts = append(texts, text)
			}
		}
	}
	return texts
}

// summary describes all that a snapshot says, in terms of places and not of anchors.
func summary(s *analysis.Snapshot) string {
	var b strings.Builder
	place := func(span theory.Span) any {
		at, ok := s.Locate(span)
		return []any{at.Range, ok}
	}
	for _, d := range s.Diagnostics() {
		fmt.Fprintln(&b, place(d.Span), d.Severity, d.Code, d.Message, d.Help)
		for _, fix := range d.Fixes {
			for _, edit := range fix.Edits {
				fmt.Fprintf(&b, "  fix %v %q\n", place(edit.Span), edit.Text)
			}
		}
		for _, note := range d.Related {
			fmt.Fprintln(&b, "  note", place(note.Span))
		}
	}
	for _, d := range s.Definitions() {
		for _, r := range d.References() {
			fmt.Fprint(&b, place(r.Span), place(r.Module.Span), place(r.View.Span))
		}
		if m := d.Module; m != nil {
			if analysis.IsPartial(m) {
				m = d.Scope.Module(m.Name)
			}
			fmt.Fprintln(&b, m.Name, m.Sorts, len(m.Ops), len(m.Errors()))
			printer := analysis.NewPrinter(m, theory.PrintOptions{})
			for _, statement := range m.Statements() {
				if at, _ := s.Locate(statement.Span); at.File == s.Root() {
					fmt.Fprintln(&b, at.Range, printer.Statement(statement))
				}
			}
		}
	}
	for _, p := range s.Properties() {
		fmt.Fprintln(&b, place(p.Span), p.Broken)
	}
	return b.String()
}

// edit deletes, moves or repeats some words or lines, which breaks a text in the ways that typing does.
func edit(t *rapid.T, text string) string {
	separator := rapid.SampledFrom([]string{" ", " ", "\n"}).Draw(t, "unit")
	pieces := strings.Split(text, separator)
	index := rapid.IntRange(0, len(pieces)-1)
	from, to := index.Draw(t, "from"), index.Draw(t, "to")
	switch rapid.IntRange(0, 3).Draw(t, "kind") {
	case 0:
		pieces = slices.Delete(pieces, from, from+1)
	case 1:
		pieces = slices.Insert(pieces, to, pieces[from])
	case 2:
		pieces[from], pieces[to] = pieces[to], pieces[from]
	default:
		pieces[to] += rapid.SampledFrom([]string{"x", " ", "\n", " ."}).Draw(t, "typed")
	}
	return strings.Join(pieces, separator)
}

func TestEditsEqualAFreshOpen(t *testing.T) {
	texts, root := samples(t), inRoot("one.maude")
	rapid.Check(t, func(r *rapid.T) {
		session := analysis.NewSession()
		defer session.Close()
		history := []string{rapid.SampledFrom(texts).Draw(r, "text")}
		// Old snapshots keep old entries in the cache, which is when those could do harm.
		var snapshots []*analysis.Snapshot
		for range 5 {
			text := history[len(history)-1]
			snapshots = append(snapshots, analyzeFiles(t, session, map[string]string{root: text}, root))
			if got, want := summary(snapshots[len(snapshots)-1]), summary(analyzeOne(t, text)); got != want {
				r.Fatalf("for\n%s\nthe session says\n%s\nand a fresh one\n%s", text, got, want)
			}
			history = append(history, edit(r, rapid.SampledFrom(history).Draw(r, "base")))
		}
	})
}

const editable = `fmod A is
  protecting NAT .
  ops f g : Nat -> Nat .
  eq f(N:Nat) = NUMBER .
  eq g(N:Nat) = 0 .
endfm
fmod B is protecting A . eq f(g(0)) = 0 . endfm
fmod C is sort C . endfm
`

func TestAnEditReparsesOneStatement(t *testing.T) {
	session, root := analysis.NewSession(), inRoot("one.maude")
	defer session.Close()
	version := func(prefix, number string) (a, b, c *theory.Module) {
		s := analyzeFiles(t, session, map[string]string{root: prefix + strings.Replace(editable, "NUMBER", number, 1)}, root)
		return moduleNamed(t, s, "A"), moduleNamed(t, s, "B"), moduleNamed(t, s, "C")
	}
	a, b, c := version("", "1")
	a2, b2, c2 := version("--- moved down\n", "12")
	if a.Signature != a2.Signature || b.Signature != b2.Signature || c != c2 {
		t.Error("a signature was built again")
	}
	if a.Own()[0] == a2.Own()[0] || a.Own()[1] != a2.Own()[1] || b.Own()[0] != b2.Own()[0] {
		t.Error("other statements than the edited one were parsed again")
	}
	if !slices.ContainsFunc(b2.Statements(), func(s *theory.Statement) bool { return s.Span == a2.Own()[0].Span }) {
		t.Error("the importer has the old equation")
	}
}

func TestMemoryIsFlatOverEdits(t *testing.T) {
	session, root := analysis.NewSession(), inRoot("one.maude")
	defer session.Close()
	live := func(from, to int) uint64 {
		for i := from; i < to; i++ {
			text := strings.Replace(editable, "NUMBER", fmt.Sprint(i), 1) + fmt.Sprintf("red in A : %d .\n", i)
			if i%10 == 0 {
				text = strings.Replace(text, "ops f g", fmt.Sprint("ops f g h", i), 1)
			}
			analyzeFiles(t, session, map[string]string{root: text}, root)
		}
		runtime.GC()
		var stats runtime.MemStats
		runtime.ReadMemStats(&stats)
		return stats.HeapAlloc
	}
	edits := 10_000
	if testing.Short() {
		edits = 2_000
	}
	// One leaked statement for each edit would be several times this.
	const slack = 512 << 10
	if before, after := live(0, 500), live(500, edits); after > before+slack {
		t.Errorf("the heap grew from %d to %d bytes", before, after)
	}
}

func FuzzElaborate(f *testing.F) {
	for _, text := range samples(f) {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		session, root := analysis.NewSession(), inRoot("one.maude")
		defer session.Close()
		s, err := session.Analyze(t.Context(), analysis.Overlay{Buffers: map[string]string{root: text}}, root)
		if err != nil {
			return // it is not text
		}
		summary(s)
		for _, d := range s.Definitions() {
			if d.Module != nil {
				checkConsistent(t, d.Module)
			}
		}
	})
}

// checkConsistent checks what the engine takes for granted.
func checkConsistent(t *testing.T, m *theory.Module) {
	t.Helper()
	check := func(root *theory.Term) {
		if root == nil {
			return
		}
		root.Walk(func(term *theory.Term) bool {
			if m.Sorts[term.Sort.ID] != term.Sort || term.Op != nil && m.Ops[term.Op.ID] != term.Op {
				t.Fatalf("%s has a term of another signature", m.Name)
			}
			for i, arg := range term.Args {
				if domain := term.Op.Domain; arg.Sort.Kind != domain[min(i, len(domain)-1)] {
					t.Fatalf("%s has an ill-kinded %s", m.Name, term.Op.Name)
				}
			}
			return true
		})
	}
	for _, op := range m.Ops {
		if check(op.Identity); (op.Identity != nil) != (op.Flags&(theory.LeftID|theory.RightID) != 0) {
			t.Fatalf("the identity of %s and its flags disagree", op.Name)
		}
	}
	for _, s := range m.Statements() {
		check(s.Left)
		check(s.Right)
	}
}
