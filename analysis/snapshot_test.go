package analysis_test

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"maudelens/analysis"
	"maudelens/analysis/theory"
)

const lamp = `load model-checker
smod LAMP is
  including SATISFACTION .
  sort Lamp .
  subsort Lamp < State .
  ops on off : -> Lamp .
  op lit : -> Prop .
  var X : Lamp .
  rl [up] : off => on .
  rl [down] : on => off .
  eq on |= lit = true .
  strat blink @ Lamp .
  sd blink := up ; down ; blink .
endsm
`

// shapeOf writes a term in prefix form, with the names that its operators were declared with.
func shapeOf(t *theory.Term) string {
	if t.IsVariable() {
		return "var:" + t.Text
	}
	var args []string
	for _, arg := range t.Args {
		args = append(args, shapeOf(arg))
	}
	name := strings.ReplaceAll(t.Op.Decls[0].Origin.Name, "`", "")
	if args == nil {
		return name
	}
	return name + "(" + strings.Join(args, " ") + ")"
}

func moduleNamed(t *testing.T, s *analysis.Snapshot, name string) *theory.Module {
	t.Helper()
	m, err := s.Module(name)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestFormulasNeedOnlySatisfaction(t *testing.T) {
	s := analyzeOne(t, lamp+`
smod OWN is including LAMP . sort Formula . op ~_ : Formula -> Formula [prec 3] . endsm
smod RENAMED is including LAMP * (sort Prop to Atom, sort State to World) . endsm`)
	formulas := map[string]string{
		"[] <> lit":                          "[]_(<>_(lit))",
		"A [] E <> ~ lit":                    "A_([]_(E_(<>_(~_(lit)))))",
		"nu X . (lit /\\ [.] X)":             "nu_._(X _/\\_(lit [.]_(X)))",
		"mu Z . (< up down > Z \\/ lit)":     "mu_._(Z _\\/_(<_>_(__(up down) Z) lit))",
		"[ ~ opaque(blink) ] <.> True":       "[_]_(~_(opaque(blink)) <.>_(True))",
		"lit U (O lit -> False)":             "_U_(lit _->_(O_(lit) False))",
		"nu X . mu Y . (<.> X \\/ [ up ] Y)": "nu_._(X mu_._(Y _\\/_(<.>_(X) [_]_(up Y))))",
	}
	for _, name := range []string{"LAMP", "OWN", "RENAMED"} {
		for formula, want := range formulas {
			p, _, findings := s.ParseProperty(moduleNamed(t, s, name), analysis.Claim{Initial: "off", Formula: formula, Strategy: "blink", Opaque: []string{"blink"}})
			if p.Broken || len(findings)+len(p.Module.Errors()) > 0 {
				t.Errorf("%s in %s: %v %v", formula, name, findings, p.Module.Errors())
			} else if got := shapeOf(p.Formula); got != want || p.Module.Name != name || len(p.Module.StatementsOf(theory.Rule)) != 2 {
				t.Errorf("%s in %s is %s in %s, want %s", formula, name, got, p.Module.Name, want)
			}
		}
	}
}

func TestFaultsInFreeTextHaveAPlace(t *testing.T) {
	s := analyzeOne(t, lamp)
	for _, c := range []struct {
		module           string
		claim            analysis.Claim
		code, file, text string
	}{
		{"LAMP", analysis.Claim{Initial: "of", Formula: "lit"}, "unknown-token", "<initial>", "of"},
		{"LAMP", analysis.Claim{Initial: "off", Formula: "[] litt"}, "unknown-token", "<formula>", "litt"},
		{"LAMP", analysis.Claim{Initial: "off", Formula: "A [] litt"}, "unknown-token", "<formula>", "litt"},
		{"LAMP", analysis.Claim{Initial: "off", Strategy: "up ; blinc"}, "unknown-strategy", "<strategy>", "blinc"},
		{"NAT", analysis.Claim{Initial: "0", Formula: "[] True"}, "missing-satisfaction", "<formula>", "[] True"},
	} {
		p, _, findings := s.ParseProperty(moduleNamed(t, s, c.module), c.claim)
		if !p.Broken || len(findings) != 1 {
			t.Fatalf("%v: broken is %t, with %v", c.claim, p.Broken, findings)
		}
		if at, ok := s.Locate(findings[0].Span); !ok || findings[0].Code != c.code || at.File.Path != c.file || at.Text() != c.text {
			t.Errorf("%v: got %v", c.claim, findings[0])
		}
	}
}

func TestProperties(t *testing.T) {
	s := analyzeOne(t, lamp+`*** @check off |= [] <> lit using blink
red in NAT : 1 .
*** @refute off |= A [] lit
smod CHECK is including LAMP + STRATEGY-MODEL-CHECKER + MODEL-CHECKER . op name : -> Qid . eq name = 'blink . endsm
red modelCheck(off, lit) .
red modelCheck(off, lit, 'blink) .
red modelCheck(off, lit, name) .
eof
red modelCheck(off, lit, 'blink, 'blink, true) .
red modelCheck(off, litt) .
`)
	var got []string
	for _, p := range s.Properties() {
		got = append(got, fmt.Sprint(p.Module.Name, " command=", p.Command != nil, " strategy=", p.Strategy != nil, " ", p.Opaque,
			" full=", p.FullMatchrew, " refute=", p.Refute, " broken=", p.Broken))
	}
	want := []string{
		"LAMP command=false strategy=true [] full=false refute=false broken=false",
		"LAMP command=false strategy=false [] full=false refute=true broken=false",
		"CHECK command=true strategy=false [] full=false refute=false broken=false",
		"CHECK command=true strategy=true [] full=true refute=false broken=false",
		"CHECK command=true strategy=false [] full=false refute=false broken=false",
		"CHECK command=true strategy=true [blink] full=false refute=false broken=false",
		"CHECK command=true strategy=false [] full=false refute=false broken=true",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got\n%s", strings.Join(got, "\n"))
	}
	if slices.ContainsFunc(s.Diagnostics(), func(d theory.Diagnostic) bool { return d.Severity == theory.Error }) {
		t.Errorf("what follows eof gave an error: %v", s.Diagnostics())
	}
}

func TestCommandsSeeTheirOwnTime(t *testing.T) {
	s := analyzeOne(t, `red 1 .
fmod A is sort Old . endfm
red true .
red in NAT : 1 .
red 2 .
fmod A is sort New . endfm
***> note
select BOOL .
show sorts A .
red true .
`)
	var got []string
	for _, c := range s.Commands() {
		line := c.Verb
		if c.Module != nil {
			line += " in " + c.Module.Name
		}
		if a := c.Scope.Module("A"); a != nil {
			line += " sees " + a.Declared.Sorts[0].Name
		}
		got = append(got, line)
	}
	want := []string{
		"reduce in CONVERSION", "reduce in A sees Old", "reduce in NAT sees Old", "reduce in NAT sees Old",
		"echo sees New", "select in BOOL sees New", "show in A sees New", "reduce in A sees New",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

// No verdict may rest on a module with a fault anywhere below it, even one that is not shown.
func TestErrorsAreComplete(t *testing.T) {
	for name, text := range map[string]string{
		"statement":        "fmod A is eq true = nonsense . endfm fmod TOP is pr A . endfm",
		"syntax":           "fmod A is sort S\n op a : -> S . endfm fmod TOP is pr A . endfm",
		"renamed":          "fmod A is sort S . eq true = nonsense . endfm fmod TOP is pr A * (sort S to T) . endfm",
		"summand":          "fmod A is op a : -> Nope . endfm fmod TOP is pr A + NAT . endfm",
		"view":             "view V from TRIV to NAT is endv fmod TOP is pr LIST{V} . endfm",
		"view's target":    "fmod A is sort Elt . eq true = x . endfm view V from TRIV to A is endv fmod TOP is pr LIST{V} . endfm",
		"theory":           "fth T is sort E . eq x = x . endfth fmod TOP{X :: T} is endfm",
		"after a bad load": "load nowhere\nfmod TOP is pr GONE . endfm",
		"after eof":        "eof\nfmod TOP is op : . endfm",
		"redefined import": "fmod A is sort S . endfm fmod TOP is pr A . op a : -> S . endfm fmod A is endfm",
		"unbound variable": "fmod A is op a : -> Bool . eq a = B:Bool . endfm fmod TOP is pr A . endfm",
	} {
		if m := moduleNamed(t, analyzeOne(t, text), "TOP"); len(m.Errors()) == 0 {
			t.Errorf("%s: no error", name)
		}
	}
	if m := moduleNamed(t, analyzeOne(t, "fmod A is eq x = y . endfm fmod TOP is pr NAT . endfm red x ."), "TOP"); len(m.Errors()) > 0 {
		t.Errorf("an unrelated fault counts: %v", m.Errors())
	}
}

func TestElaborateForTheMetalevel(t *testing.T) {
	s := analyzeOne(t, "fmod A is sort S . ops a b : -> S . eq a = b . endfm")
	var given *theory.Statement
	m := s.Scope().Elaborate("mod A is including A * (op b to c) . op d : -> S . endm", func(sig *theory.Signature) []*theory.Statement {
		constant := func(name string) *theory.Term {
			return &theory.Term{Op: sig.OpsByName[name][0], Sort: sig.SortsByName["S"]}
		}
		given = &theory.Statement{Form: theory.Rule, Label: theory.Name{Text: "step"}, Left: constant("c"), Right: constant("d")}
		return []*theory.Statement{given}
	})
	if len(m.Errors()) > 0 || !slices.Equal(m.StatementsOf(theory.Rule), []*theory.Statement{given}) {
		t.Errorf("errors %v, rules %v", m.Errors(), m.StatementsOf(theory.Rule))
	}
	if mapping := m.Imports[0].Expr.Mappings[0]; len(m.Imports) != 1 || mapping.From.Text != "b" || mapping.To.Text != "c" {
		t.Errorf("imports %v", m.Imports)
	}
	if _, findings := s.ParseStrategy(m, "step *"); len(findings) > 0 {
		t.Errorf("the given label is unknown: %v", findings)
	}
	if moduleNamed(t, s, "A").Keyword != "fmod" {
		t.Error("the scope has changed")
	}
	if broken := s.Scope().Elaborate("fmod B is op x : -> Bool . endfm", nil); len(broken.Errors()) != 1 {
		t.Errorf("without BOOL, the errors are %v", broken.Errors())
	}
}

func TestReferences(t *testing.T) {
	s := analyzeOne(t, `fmod P{X :: TRIV} is
  protecting LIST{X} * (sort List{X} to Seq, op nil to empty) .
  op _&_ : Seq [Seq] -> Seq [id: empty] .
  var V : X$Elt .
endfm
view W from TRIV to NAT is sort Elt to Nat . endv`)
	var got []string
	for _, d := range s.Definitions() {
		for _, r := range d.References() {
			at, _ := s.Locate(r.Span)
			meaning := r.Module.Text + r.View.Text + r.Parameter.Text
			switch {
			case r.Sort != nil:
				meaning = r.Sort.Origins[0].Name
			case r.Ops != nil:
				meaning = r.Ops[0].Decls[0].Origin.Name
			case r.Variable != nil:
				meaning = r.Variable.Sort.Name
			}
			got = append(got, at.Text()+map[bool]string{true: ":=", false: "="}[r.Declares]+meaning)
		}
	}
	want := "P:=P X:=X TRIV=TRIV LIST=LIST X=X List{X}=List{X} Seq:=List{X} nil=nil empty:=nil _&_:=_&_ Seq=List{X} Seq=List{X} Seq=List{X} " +
		"empty=nil V:=X$Elt X$Elt=Elt W:=W TRIV=TRIV NAT=NAT Elt=Elt Nat=Nat"
	if strings.Join(got, " ") != want {
		t.Errorf("got  %s\nwant %s", strings.Join(got, " "), want)
	}
}

func TestALibraryNameMayBeReused(t *testing.T) {
	s := analyzeOne(t, "fmod LIST is sort Mine . endfm\nfmod USE is protecting LIST + QID-LIST . op l : Mine -> QidList . endfm")
	if len(s.Diagnostics()) != 1 || s.Diagnostics()[0].Code != "library-name" || len(moduleNamed(t, s, "USE").Errors()) > 0 {
		t.Errorf("got %v", s.Diagnostics())
	}
}

func TestALibraryFileAsRoot(t *testing.T) {
	s := analyzeOne(t, "")
	at, ok := s.Locate(moduleNamed(t, s, "NAT").Span)
	if !ok || !at.File.IsLibrary() || at.Text() != "NAT" {
		t.Fatalf("NAT is at %v", at)
	}
	session := analysis.NewSession()
	defer session.Close()
	opened := analyzeFiles(t, session, nil, at.File.Path)
	if m := opened.ModuleAt(at.File.Path, at.End); m.Name != "NAT" || !m.Library || len(opened.Diagnostics()) > 0 {
		t.Errorf("the module is %s, with %v", m.Name, opened.Diagnostics())
	}
}

func TestFilesOnDisk(t *testing.T) {
	directory := filepath.Join(t.TempDir(), "mes modèles")
	write := func(name, text string) string {
		path := filepath.Join(directory, name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o750), os.WriteFile(path, []byte(text), 0o600)); err != nil {
			t.Fatal(err)
		}
		return path
	}
	root := write("root.maude", "\xef\xbb\xbfload part\r\nload binary\r\nfmod R is pr PART . op r : -> Saved . endfm")
	write("part/unrelated.maude", "")
	write("binary.maude", "\x00\x01\x02\x03abc\x00def")
	part := write("part.maude", "fmod PART is sort Saved . endfm")
	session := analysis.NewSession()
	defer session.Close()
	codes := func(files analysis.Files) (found []string) {
		s, err := session.Analyze(t.Context(), files, root)
		if err != nil {
			t.Fatal(err)
		}
		for _, d := range s.Diagnostics() {
			found = append(found, d.Code)
		}
		return found
	}
	if got := codes(analysis.Disk{}); !slices.Equal(got, []string{"unreadable-file"}) {
		t.Errorf("from disk: %v", got)
	}
	unsaved := analysis.Overlay{Buffers: map[string]string{part: "fmod PART is sort Unsaved . endfm"}, Base: analysis.Disk{}}
	if got := codes(unsaved); !slices.Equal(got, []string{"unreadable-file", "unknown-sort"}) {
		t.Errorf("with an unsaved buffer: %v", got)
	}
	if got := session.Loads(analysis.Disk{}, root); len(got) != 2 || got[0] != part {
		t.Errorf("loads %v", got)
	}
	if _, err := session.Analyze(t.Context(), analysis.Disk{}, root+".gone"); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("a missing root gave %v", err)
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := session.Analyze(ended, analysis.Disk{}, root); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled analysis gave %v", err)
	}
}

func numbered(pattern string, n int) string {
	var b strings.Builder
	for i := range n {
		b.WriteString(strings.ReplaceAll(pattern, "#", fmt.Sprint(i)))
	}
	return b.String()
}

// unfolding maps an iterated operator to a term.
func unfolding(count, image string) string {
	return `fth T is sort E . op s : E -> E [iter] . endfth
fmod P{X :: T} is op f : X$E -> X$E . eq f(A:X$E) = s^` + count + `(A:X$E) . endfm
view V from T to INT is sort E to Int . op s(X:E) to term ` + image + ` . endv
fmod USE is protecting P{V} . endfm`
}

func TestModuleLimits(t *testing.T) {
	chain := func(loads string) map[string]string {
		buffers := map[string]string{inRoot("100.maude"): ""}
		for i := range 100 {
			buffers[inRoot(fmt.Sprint(i, ".maude"))] = strings.ReplaceAll(loads, "NEXT", fmt.Sprint(i+1))
		}
		return buffers
	}
	doubling := "fmod P0{X :: TRIV} is sort S{X,X} . endfm view V{X :: TRIV, Y :: TRIV} from TRIV to MAP{X,Y} is sort Elt to Map{X,Y} . endv\n"
	renamings := "fmod R0 is sort S . ops a b c d : -> S . endfm\n"
	for i := range 40 {
		doubling += fmt.Sprintf("fmod P%d{X :: TRIV} is pr P%d{V{X,X}} . endfm\n", i+1, i)
		renamings += fmt.Sprintf("fmod R%d is pr R%d + R%[2]d * (sort S to S%[2]d) . endfm\n", i+1, i)
	}
	views := "fmod BOX{X :: TRIV} is sort B{X} . endfm view V0 from TRIV to BOOL is sort Elt to Bool . endv\n"
	for i := range 110 {
		views += fmt.Sprintf("view V%d from TRIV to BOX{V%d} is sort Elt to B{V%[2]d} . endv\n", i+1, i)
	}
	for name, c := range map[string]struct {
		buffers    map[string]string
		root, code string
	}{
		"deep loads": {chain("load NEXT\n"), "0.maude", "load-limit"},
		"many loads": {chain("load NEXT\nload NEXT\n"), "60.maude", "load-limit"},
		"long names": {map[string]string{inRoot("a"): doubling}, "a", "module-limit"},
		"renamings":  {map[string]string{inRoot("a"): renamings}, "a", ""},
		"sorts":      {map[string]string{inRoot("a"): "fmod A is sorts " + numbered("S# ", 20_000) + ". endfm"}, "a", "module-limit"},
		"subsorts": {
			map[string]string{inRoot("a"): fmt.Sprintf("fmod A is sorts %s %s . subsorts %[1]s < %[2]s . endfm", numbered("A# ", 400), numbered("B# ", 400))},
			"a", "module-limit",
		},
		"views":     {map[string]string{inRoot("a"): views}, "a", "module-limit"},
		"overloads": {map[string]string{inRoot("a"): "fmod A is " + strings.Repeat("op f : -> Bool . ", 5000) + "endfm"}, "a", "module-limit"},
		"repeats":   {map[string]string{inRoot("a"): unfolding("2000000", "- X:Int")}, "a", "module-limit"},
		"squares":   {map[string]string{inRoot("a"): unfolding("60", "X:Int * X:Int")}, "a", "module-limit"},
		"within":    {map[string]string{inRoot("a"): unfolding("10", "X:Int * X:Int")}, "a", ""},
		"nesting": {
			map[string]string{inRoot("a"): "fmod A is pr LIST{" + strings.Repeat("List{", 100) + "Nat" + strings.Repeat("}", 101) + " . endfm"},
			"a", "module-limit",
		},
	} {
		session := analysis.NewSession()
		var codes []string
		for _, d := range analyzeFiles(t, session, c.buffers, inRoot(c.root)).Diagnostics() {
			codes = append(codes, d.Code)
		}
		if session.Close(); strings.Join(slices.Compact(codes), " ") != c.code {
			t.Errorf("%s: got %v", name, codes)
		}
	}
}

func TestConcurrentUse(t *testing.T) {
	session := analysis.NewSession()
	defer session.Close()
	var group sync.WaitGroup
	for i := range 4 {
		group.Go(func() {
			root := inRoot(fmt.Sprint(i%2, ".maude"))
			files := analysis.Overlay{Buffers: map[string]string{inRoot("lamp.maude"): lamp, root: fmt.Sprintf("load lamp\nred %d == 0 .\n", i)}}
			s, err := session.Analyze(t.Context(), files, root)
			if err != nil {
				t.Error(err)
				return
			}
			for _, name := range []string{"RAT", "LAMP"} {
				group.Go(func() {
					m := s.Scope().Module(name)
					p, _, _ := s.ParseProperty(m, analysis.Claim{Initial: "off", Formula: "E <> lit"})
					if p.Broken != (name == "RAT") || len(p.Module.Statements()) == 0 || len(m.Errors()) > 0 {
						t.Errorf("%s: broken is %t", name, p.Broken)
					}
				})
			}
		})
	}
	group.Wait()
}
