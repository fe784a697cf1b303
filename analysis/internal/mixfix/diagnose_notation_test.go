package mixfix_test

import (
	"strings"
	"testing"

	"maudelens/analysis/internal/marked"
)

const lock = `load model-checker
omod LOCK is
  protecting NAT . including MODEL-CHECKER .
  sorts Lock Queue . subsort Lock < State .
  class Door | width : Nat .
  op door : -> Oid [ctor] .
  op nobody : -> Queue [ctor] .
  op join : Nat Queue -> Queue [ctor] .
  op _::=_ : Nat Queue -> Queue [ctor] .
  op lock : Bool Nat Queue -> Lock [ctor] .
  op start : -> Lock .
  ops held idle' waiting : -> Prop [ctor] .
  op jammed : -> Bool .
  op busy : Nat -> Bool .
  ops spare cost : -> Nat .
  op count : Queue -> Nat .
  op safe : -> Formula .
  var N : Nat . var Q : Queue . var L : Lock . var P : Prop .
  eq L |= P = false .
  `

// firstFix marks one place in a line of LOCK, or after it. It returns the line
// after the first fix there, or "" if there is none.
func firstFix(t *testing.T, line string) (fixed, says string, certain bool) {
	t.Helper()
	before, after := lock, "\nendom\n"
	if strings.HasPrefix(line, "search") || strings.HasPrefix(line, "red") || strings.HasPrefix(line, "srew") {
		before, after = lock+"\nendom\n", "\n"
	}
	source := marked.Analyze(t, before+line+after)
	found := source.Diagnostics()
	if len(found) == 0 || source.Range(found[0].Span) != source.Marks[0] {
		t.Fatalf("want a diagnostic at the mark, got %v", found)
	}
	d := found[0]
	if says = d.Message + "; " + d.Help; len(d.Fixes) == 0 {
		return "", says, false
	}
	text := source.Apply(d.Fixes[0])
	if left := marked.Analyze(t, text).Diagnostics(); d.Fixes[0].Certain && len(left) > 0 {
		t.Errorf("after a certain fix: %v", left)
	}
	return strings.TrimSuffix(strings.TrimPrefix(text, before), after), says, d.Fixes[0].Certain
}

func TestOtherNotationsAreTranslated(t *testing.T) {
	const sure, unsure = true, false
	for _, test := range []struct {
		formula, want string
		certain       bool
	}{
		{"[] «!held»", "[] ~ held", sure},
		{"[] «¬held»", "[] ~ held", sure},
		{"[] «not» held", "[] ~ held", sure},
		{"[] «~held»", "[] ~ held", sure},
		{"[]«!»(held && waiting)", `[] ~(held /\ waiting)`, sure},
		{"[]«<>held» && []<>!waiting", `[] <> held /\ [] <> ~ waiting`, sure},
		{"[] («held&&!waiting||idle'»)", `[] (held /\ ~ waiting \/ idle')`, sure},
		{"waiting «~>» held", "waiting |-> held", sure},
		{"[] (waiting «==>» <> held)", "[] (waiting -> <> held)", sure},
		{"«□»(waiting → ◇held ∨ ○⊥)", `[](waiting -> <> held \/ O False)`, sure},
		{"«G» (waiting -> F (held & X !held))", `[] (waiting -> <> (held /\ O ~ held))`, sure},
		{"«GF» held | FG idle'", `[] <> held \/ <> [] idle'`, sure},
		{"«AG» (waiting -> EF held)", "A [] (waiting -> E <> held)", sure},
		{"A «[» waiting U held ]", "A ( waiting U held )", sure},
		{"«always» (waiting implies eventually held)", "[] (waiting -> <> held)", sure},
		{"held «and» not waiting", `held /\ ~ waiting`, sure},
		{"held «V» TRUE", "held R True", sure},
		{"«true» U held", "True U held", sure},
		{`«\lnot» held \lor waiting`, `~ held \/ waiting`, sure},
		// U binds tighter than && in Spin, and looser than /\ in Maude.
		{"idle' «&&» waiting U held", `idle' /\ (waiting U held)`, unsure},
		{`idle' /\ waiting U «!held»`, `idle' /\ waiting U ~ held`, sure},
		// In TLA+, => is plain implication.
		{"idle' => (waiting «~>» held)", "idle' -> (waiting |-> held)", unsure},
		{"«G» hled", "[] hled", unsure},
		{"[] «!hled»", "", unsure},
		{"[] «unheld»", "", unsure},
	} {
		t.Run(test.formula, func(t *testing.T) {
			const claim = "*** @check start |= "
			fixed, _, certain := firstFix(t, claim+test.formula)
			if fixed = strings.TrimPrefix(fixed, claim); fixed != test.want || certain != test.certain {
				t.Errorf("got %q, certain: %v", fixed, certain)
			}
		})
	}
}

func TestFixesKeepTheMeaning(t *testing.T) {
	const sure, unsure = true, false
	for _, test := range []struct {
		line, want, says string
		certain          bool
	}{
		{"ceq cost = 0 if «!jammed» .", "ceq cost = 0 if not jammed .", "`not jammed`", sure},
		{"ceq cost = 0 if «~» jammed .", "ceq cost = 0 if not jammed .", "", sure},
		{"eq busy(N) = «!busy»(s N) && N != 3 || N ≥ 7 .", "eq busy(N) = not busy(s N) and N =/= 3 or N >= 7 .", "", sure},
		{"ceq busy(N) = true if N > 0 «&&» spare = N .", `ceq busy(N) = true if N > 0 /\ spare = N .`, "", sure},
		{"eq busy(N) = N «%» 2 == 0 .", "eq busy(N) = N rem 2 == 0 .", "", unsure},
		{"eq safe = [] «!held» .", "eq safe = [] ~ held .", "", sure},
		{"red modelCheck(start, [] «not» held) .", "red modelCheck(start, [] ~ held) .", "", sure},
		{"eq cost = «-spare» .", "", "protecting INT", unsure},
		{"eq cost = spare «**» 2 .", "eq cost = spare ^ 2 .", "", unsure},
		{"eq cost = spare «+=» 2 .", "", "", unsure},
		{"rl start «-->» start .", "rl start => start .", "", sure},
		{"eq cost = «spare++» .", "", "", unsure},
		{"eq cost = «not» spare .", "", "", unsure},
		{"eq cost = «sprae» .", "eq cost = spare .", "did you mean", unsure},
		{"rl < door : Door | «width:» N > => none if N > 0 .", "rl < door : Door | width : N > => none if N > 0 .", "", unsure},
		{"eq count(Q) = «width»(Q) .", "op width : Queue -> Nat .\neq count(Q) = width(Q) .", "no operator `width`", unsure},

		{"eq count(join(«Q, N»)) = 1 .", "eq count(join(N, Q)) = 1 .", "`join : Nat Queue -> Queue`", unsure},
		{"eq start = lock(«join(1, nobody), true, 2 + 1») .", "eq start = lock(true, 2 + 1, join(1, nobody)) .", "wrong order", unsure},
		{"eq count(«Q ::= N») = 1 .", "eq count(N ::= Q) = 1 .", "wrong order", unsure},
		{"eq count(join(«Q», Q)) = true .", "", "`Q` has sort `Queue`, but `Nat` is expected", unsure},
		{"eq count(join(«A», join(B, Rest))) = B .", "vars A B : Nat .\nvar Rest : Queue .\neq count(join(A, join(B, Rest))) = B .", "", unsure},
		{"eq count(join(«_», _)) = 1 .", "eq count(join(Any:Nat, Any2:Queue)) = 1 .", "no wildcard", unsure},
		{"eq count(Q) = 0 «when» jammed .", "ceq count(Q) = 0 if jammed .", "`ceq`", unsure},

		{"search start =>* lock(true, N, Q) «where» N > 0 .", "search start =>* lock(true, N, Q) such that N > 0 .", "`such that`", sure},
		{"search start =>* lock(true, «M», Q) s.t. M > 0 .", "search start =>* lock(true, M:Nat, Q) s.t. M:Nat > 0 .", "needs its sort", unsure},
		{"search start =>* «latch»(true, N, Q) .", "", "`lock`", unsure},
		{"search start «=>» L .", "search start =>* L .", "`=>!` the final ones", unsure},
		{"search start «->!» L .", "search start =>! L .", "", unsure},
		{"search start «=> *» L .", "search start =>* L .", "one token", sure},
		{"search «start» .", "search start =>* X:State .", "no arrow", unsure},
		{"srew start «with» idle .", "srew start using idle .", "", sure},
	} {
		t.Run(test.line, func(t *testing.T) {
			fixed, says, certain := firstFix(t, test.line)
			if fixed != test.want || certain != test.certain || !strings.Contains(says, test.says) {
				t.Errorf("got %q, certain: %v, with %s", fixed, certain, says)
			}
		})
	}
}

func TestFixesThatLookBeyondTheStatement(t *testing.T) {
	for _, test := range []struct{ text, code, title string }{
		{"fmod BOX{X :: TRIV} is op peek : -> «Elt» . endfm", "unknown-sort", "Change to `X$Elt`"},
		{"fmod BOX{X :: TRIV} is op ok : X$Elt -> Bool . eq ok(E:«Elt») = true . endfm", "unknown-sort", "Change to `X$Elt`"},
		{"fmod ROW is pr LIST{Nat} . op row : -> «List» . endfm", "unknown-sort", "Change to `List{Nat}`"},
		{"fmod DEBT is pr NAT . op debt : -> Nat . eq debt = «-1» . endfm", "unknown-token", "Import INT"},
		{"fmod NAME is endfm\nred «\"Ada\"» .", "unknown-token", "Import STRING"},
	} {
		t.Run(test.text, func(t *testing.T) {
			source := marked.Analyze(t, test.text)
			fixes := source.Expect(test.code)[0].Fixes
			if len(fixes) == 0 || fixes[0].Title != test.title {
				t.Fatalf("the fixes are %v", fixes)
			}
			if left := marked.Analyze(t, source.Apply(fixes[0])).Diagnostics(); len(left) > 0 {
				t.Errorf("after the fix: %v", left)
			}
		})
	}
}
