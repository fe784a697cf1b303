package structure_test

import (
	"fmt"
	"strings"
	"testing"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine/internal/fixture"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/structure"
	"maudelens/engine/internal/term"
	"maudelens/internal/present"
)

const depot = `omod DEPOT is
  protecting SET{Nat} + MAP{Qid, Nat} * (op _,_ to _&_ [prec 121], op empty to bare) + LIST{String} * (op __ to _;_) .
  sorts Mode Job Jobs World Chain .
  subsort Job < Jobs .
  ops idle busy : -> Mode [ctor] .
  op van : Nat -> Oid [ctor] .
  class Van | mode : Mode, stops : Set{Nat}, cargo : Map{Qid, Nat}, log : List{String}, inside : Configuration .
  class Truck .
  subclass Truck < Van .
  msg call : Nat Nat -> Msg .
  op job : Nat Mode -> Job [ctor] .
  op [_,_,_] : Nat Mode Nat -> Job [ctor] .
  op done : -> Jobs [ctor] .
  op _#_ : Jobs Jobs -> Jobs [ctor assoc comm id: done] .
  op {_|_| clock:_} : Configuration Jobs Nat -> World [ctor] .
  op end : -> Chain [ctor] .
  op link : Nat Chain -> Chain [ctor] .
endom`

func reader(t *testing.T) (*structure.Reader, func(string) term.Term) {
	source := fixture.Load(t, depot)
	w := rewrite.Compile(source.Module, nil).NewWorker(t.Context(), rewrite.Limits{})
	return structure.NewReader(w, analysis.NewPrinter(source.Module, theory.PrintOptions{NoFormat: true})),
		func(text string) term.Term { return w.Keep(w.Reduce(w.Import(source.Term(text)))) }
}

func TestChanges(t *testing.T) {
	r, parse := reader(t)
	van := func(n int, attributes string) string { return fmt.Sprintf("< van(%d) : Van | %s > ", n, attributes) }
	for _, test := range [][3]string{
		{van(1, "mode : idle"), van(1, "mode : idle"), ""},
		{van(1, "mode : idle"), van(1, "mode : busy"), "van(1).mode: idle → busy"},
		{van(1, "mode : idle") + van(2, "mode : busy"), van(1, "mode : busy") + van(2, "mode : idle"), "van(1).mode: idle → busy; van(2).mode: busy → idle"},
		{van(1, "none") + "call(1, 2)", van(1, "none") + "call(1, 3)", "− call(1, 2); + call(1, 3)"},
		{"call(1, 2) call(1, 2)", "call(1, 2)", "− call(1, 2)"},
		{"call(1, 2)", "(none).Configuration", "− call(1, 2)"},
		{van(1, "none"), "< van(1) : Truck | none >", "van(1).class: Van → Truck"},
		{van(1, "none"), van(1, "mode : idle"), "van(1): + mode : idle"},
		{van(1, "stops : 1"), van(1, "stops : (1, 2)"), "van(1).stops: 1 → 1, 2"},
		{van(1, "stops : (100000, 200000, 300000, 400000)"), van(1, "stops : (100000, 200000, 400000)"), "van(1).stops: − 300000"},
		{van(1, "cargo : ('a |-> 1)"), van(1, "cargo : ('a |-> 2 & 'b |-> 1)"), "van(1).cargo['a]: 1 → 2; van(1).cargo: + 'b |-> 1"},
		{van(1, `log : ("left the depot" ; "a  b")`), van(1, `log : ("left the depot" ; "a     b")`), `van(1).log[2]: "a  b" → "a     b"`},
		{van(1, `log : ("left the depot" ; "turned")`), van(1, `log : ("turned" ; "stopped")`), `van(1).log: − "left the depot"; van(1).log: + "stopped"`},
		{van(1, "inside : "+van(2, "mode : idle")), van(1, "inside : "+van(2, "mode : busy")), "van(1).inside.van(2).mode: idle → busy"},
		{"job(1, idle) # job(2, idle)", "job(1, idle) # job(2, busy)", "job(2): idle → busy"},
		{"[1, idle, 0]", "[1, busy, 0] # job(1, idle)", "Job(1).Mode: idle → busy; + job(1, idle)"},
		{"job(1, idle) # job(1, busy)", "job(1, busy) # job(1, busy)", "− job(1, idle); + job(1, busy)"},
		{"{call(1, 1) | done | clock: 0}", "{none | job(1, idle) | clock: 1}", "clock: 0 → 1; − call(1, 1); Jobs: + job(1, idle)"},
		{"link(1, end)", "link(2, end)", "link(1, end) → link(2, end)"},
	} {
		got := strings.Join(present.ChangeTexts(r.Changes(parse(test[0]), parse(test[1]))), "; ")
		if got != test[2] {
			t.Errorf("%s to %s:\n got %s\nwant %s", test[0], test[1], got, test[2])
		}
	}
}

func TestTree(t *testing.T) {
	r, parse := reader(t)
	state := parse(`{call(1, 2) < van(1) : Van | mode : idle, cargo : ('a |-> 1 & 'b |-> 2), log : ("x" ; "y") > | job(1, idle) | clock: 7}`)
	root := r.Tree(state)
	want := `van(1) : Van  mode: idle
  cargo: 'a |-> 1 & 'b |-> 2
  log: "x" ; "y"
call(1, 2)
Jobs: job(1, idle)
clock: 7`
	if got := strings.Join(present.Tree(r.Parts, root, 40), "\n"); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
	for place, want := range map[string]string{"van(1).cargo['b]": "2", "van(1).log[2]": `"y"`, "clock": "7", "Jobs.job(1)": "job(1, idle)", "van(2)": "", "van(1).log[3]": ""} {
		if got := present.ValueAt(r.Parts, root, place); got != want {
			t.Errorf("%s is %q, want %q", place, got, want)
		}
	}
	state = parse(`< van(1) : Van | log : ("x" ; "x" ; "x"), mode : idle >`)
	if got := r.Place(state, []int{2, 1, 0, 2}); got != "van(1).log[3]" {
		t.Errorf("the place of a position is %q", got)
	}
}

func TestTreesGrowWithTheirChanges(t *testing.T) {
	r, parse := reader(t)
	size := func() (total int) {
		for _, part := range r.Parts {
			total += len(part.Parts) + len(part.Text)
		}
		return total
	}
	var jobs []string
	for i := range 1000 {
		jobs = append(jobs, fmt.Sprintf("job(%d, idle)", i))
	}
	r.Tree(parse(strings.Join(jobs, " # ")))
	before := size()
	jobs[500] = "job(500, busy)"
	root := r.Tree(parse(strings.Join(jobs[1:], " # ")))
	if grown := size() - before; grown > 500 {
		t.Errorf("two changes in 1,000 items took %d more", grown)
	}
	if items := present.Children(r.Parts, root); len(items) != 999 || r.Parts[items[499]].Text != jobs[500] {
		t.Errorf("the runs hold %d items", len(items))
	}
}
