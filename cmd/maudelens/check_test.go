package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"maudelens/engine"
	"maudelens/internal/present"
)

// The terms have all that the formats must escape.
const doorModel = `load model-checker
smod DOOR is
  including MODEL-CHECKER + STRATEGY-MODEL-CHECKER .
  op door : String -> State [ctor] .
  ops is : String -> Prop [ctor] .
  op pair : Nat Nat -> Prop [ctor] .
  var S : String .
  rl [open] : door("shut") => door("<b>\"*/ & é") .
  rl [close] : door("<b>\"*/ & é") => door("ajar") .
  rl [close] : door("ajar") => door("shut") .
  rl [slam] : door("ajar") => door("broken") .
  eq door(S) |= is(S) = true .
  strat swing @ State .
  sd swing := open ; close ; close ; swing .
endsm
`

const shut = `door("shut")`

// onDoor runs a verb on a file that has the model and then some more text.
func onDoor(t *testing.T, more, verb string, args ...string) (status exitStatus, stdout, stderr string) {
	t.Helper()
	t.Chdir(t.TempDir())
	if err := os.WriteFile("door.maude", []byte(doorModel+more), 0o600); err != nil {
		t.Fatal(err)
	}
	var out, errs strings.Builder
	status = execute(t.Context(), append([]string{verb, "door.maude"}, args...), nil, &out, &errs)
	return status, out.String(), errs.String()
}

func TestCheckStatuses(t *testing.T) {
	for _, test := range []struct {
		args   []string
		status exitStatus
		want   string
	}{
		{[]string{shut, `[] <> is("shut")`, "swing"}, exitOK, "hint: the rule slam never fired in the states explored (door.maude:11)"},
		{[]string{shut, `[] <> is("shut")`}, exitFailed, `is("shut") is never true in the loop`},
		{[]string{shut, `[] is("shut")`, "--refute"}, exitOK, "violated, as expected"},
		{[]string{shut, `is("shut")`, "--refute"}, exitFailed, "holds, but a counterexample was expected"},
		{[]string{shut, "False", "fail"}, exitOK, "holds vacuously"},
		{[]string{shut, `<> is("broken")`, "(open ; close ; close) * ; open ; close ; slam", "-k"}, exitOK, "holds"},
		{[]string{shut, "False", "swing", "--opaque", "swing"}, exitOK, "holds vacuously"},
		{[]string{shut, `[] ~ is("")`, "--max-states=2"}, exitUnknown, "raise --max-states"},
		{[]string{shut, `E <> is("broken")`, "-f", "dot"}, exitOK, `2 -> 3 [label="slam"`},
		{[]string{shut, "True", "swing", "--opaque", "swung"}, exitBadInput, "swung"},
		{[]string{shut, "<> iss"}, exitBadInput, "<formula>:1:4: error"},
		{[]string{shut, "False", "--column", "nonsense"}, exitBadInput, "nonsense"},
		{[]string{shut, " "}, exitBadInput, "the formula is empty"},
		{[]string{shut}, exitBadInput, "give a formula"},
		{nil, exitBadInput, "has no properties"},
	} {
		if status, out, errs := onDoor(t, "", "check", test.args...); status != test.status || !strings.Contains(out+errs, test.want) {
			t.Errorf("%q: status %d, with\n%s%s", test.args, status, out, errs)
		}
	}
}

func TestCheckPrintsAReadableTrace(t *testing.T) {
	_, out, _ := onDoor(t, "", "check", `door("ajar")`, `[] ~ is("shut")`, "close ; (match door(S)) *", "--unfold")
	_, trace, _ := strings.Cut(out, "\n")
	want := `  is("shut") is true at step 2

     is("shut")
  1      ·       door("ajar")
                      ^^^^^^
                   ↓ close  door.maude:10
╭ 2      ✓       door("shut")
│                  ↓ solution
╰─ back to step 2, for ever
`
	if trace != want {
		t.Errorf("got\n%s\nwant\n%s", trace, want)
	}
}

func TestWrapKeepsEveryCharacterAndItsMarks(t *testing.T) {
	lines := wrap([]present.Piece{{Text: "f(aaa, "}, {Text: "bbb ccc", Redex: true}, {Text: ") ddd"}}, 11)
	var got []string
	for _, line := range lines {
		for _, p := range line {
			got = append(got, map[bool]string{true: "_"}[p.Redex]+p.Text)
		}
		got = append(got, "|")
	}
	if text := strings.Join(got, ""); text != "f(aaa, _bbb |_ccc) ddd|" {
		t.Errorf("got %s", text)
	}
}

func TestCheckRunsAFileAsASuite(t *testing.T) {
	const (
		holds    = `*** @check door("shut") |= [] <> is("shut") using swing` + "\n"
		refuted  = `*** @refute door("shut") |= [] is("shut")` + "\n"
		violated = `red modelCheck(door("shut"), [] is("shut")) .` + "\n"
		unshaken = `*** @refute door("shut") |= is("shut")` + "\n"
		vacuous  = `*** @check door("shut") |= False using fail` + "\n"
		unmet    = `*** @check door("shut") |= [] (is("off") -> False)` + "\n"
		faulty   = `*** @check door("shut") |= [] iss` + "\n"
	)
	for more, want := range map[string]struct {
		status exitStatus
		text   string
	}{
		holds + refuted:    {exitOK, "\n2 passed\n"},
		holds + violated:   {exitFailed, "FAIL    door.maude:17"},
		holds + vacuous:    {exitOK, "\n1 passed, 1 vacuous\n"},
		vacuous + violated: {exitFailed, "\n0 passed, 1 vacuous, 1 failed\n"},
		holds:              {exitOK, "\n        hint: the rule slam never fired in the states explored (door.maude:11)\n"},
		unmet:              {exitOK, `hint: the proposition is("off") is never true`},
		unshaken:           {exitFailed, "it holds, so there is no counterexample"},
		holds + faulty:     {exitBadInput, "1 passed, 1 with errors"},
	} {
		if status, out, _ := onDoor(t, more, "check"); status != want.status || !strings.Contains(out, want.text) {
			t.Errorf("%s: status %d, with\n%s", more, status, out)
		}
	}
	var results []engine.CheckResult
	_, out, _ := onDoor(t, holds+refuted, "check", "--format=json")
	if err := json.Unmarshal([]byte(out), &results); err != nil || len(results) != 2 || !results[1].Passed() || results[1].Property.Location.Line != 17 {
		t.Errorf("got %v from %s", err, out)
	}
}

func TestCheckOfAFileWarnsOfAClaimThatItDoesNotRead(t *testing.T) {
	const misspelt = `*** @chekc door("shut") |= False` + "\n"
	for more, want := range map[string]exitStatus{misspelt: exitBadInput, misspelt + `*** @check door("shut") |= True`: exitOK} {
		if status, _, errs := onDoor(t, more, "check"); status != want || !strings.Contains(errs, "[unread-claim]") {
			t.Errorf("%s: status %d, with\n%s", more, status, errs)
		}
	}
}

func TestThePageTreatsTermsAsText(t *testing.T) {
	path := filepath.Join(t.TempDir(), "trace.html")
	status, _, _ := onDoor(t, "", "check", shut, `<> is("broken")`, "swing", "--format=html", "-o", path)
	page, err := os.ReadFile(path)
	if text := string(page); err != nil || status != exitFailed || strings.Contains(text, `<b>\`) ||
		!strings.Contains(text, "&lt;b&gt;") || !strings.Contains(text, "back to step 1") || strings.Count(text, "<script") != 2 ||
		!strings.Contains(text, "script-src 'sha256-") {
		t.Errorf("status %d and %v, with\n%s", status, err, page)
	}
}
