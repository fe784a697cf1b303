package project

import (
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"maudelens/analysis/theory"
	"maudelens/syntax"
)

// Every later release must read this text the same way.
const everyKey = `libraries = ["lib", "/opt/maude"]
entries = ["main.maude"]
exclude = ["old/", "**/draft-*.maude"]

[limits]
max-states = 1e6
max-rewrites = 0
max-memory = "2GB"
timeout = "5m"
workers = 4

[severity]
ambiguous = "error"
redeclared = "off"
`

func TestEveryKey(t *testing.T) {
	c := Parse("/p/maudelens.toml", everyKey)
	if got := fmt.Sprint(c.Faults, c.Libraries, c.Entries); got != "[] [/p/lib /opt/maude] [/p/main.maude]" || c.Limits != (Limits{1e6, 2 << 30, -1, 5 * time.Minute, 4}) {
		t.Error(got, c.Limits)
	}
	if c.Severity("ambiguous", theory.Warning) != theory.Error || c.Severity("redeclared", theory.Warning) != Off || c.Severity("redeclared", theory.Error) != theory.Error {
		t.Error(c.severities)
	}
	for path, want := range map[string]bool{"/p/old/a/b.maude": true, "/p/a/old": false, "/p/draft-1.maude": true, "/p/a/b/draft-.maude": true, "/p/older": false, "/q/old": false} {
		if c.Excludes(path) != want {
			t.Errorf("Excludes(%s) is not %v", path, want)
		}
	}
}

func TestFaultsHaveTheirLines(t *testing.T) {
	for text, want := range map[string]string{
		"\nlibrarys = []":                  "2 there is no key `librarys`; did you mean `libraries`?",
		"\n\n[hooks]\nrun = 'x'":           "3 there is no key `hooks`",
		"[limits]\n\ntimeout = true":       "3 `limits.timeout` has a wrong value",
		"\nlimits = { max-states = -1 }":   "2 `limits.max-states` has a wrong value",
		"\n[[limits]]":                     "2 `limits` is a table",
		"entries = 'a'":                    "1 `entries` has a wrong value",
		"\nexclude = ['[']":                "2 `exclude` has a wrong value",
		"[severity]\nambigous = 'off'":     "2 no diagnostic has the code `ambigous`; did you mean `ambiguous`?",
		"\nseverity.ambiguous = 'fatal'":   "2 the severity of ambiguous is wrong",
		"entries = []\n\nexclude = 'a\n\n": "3 this is not TOML",
		"entries = []\nentries = []":       "2 this is not TOML",
	} {
		if got := fmt.Sprint(Parse("/maudelens.toml", text).Faults); !strings.HasPrefix(got, "[{"+want) {
			t.Errorf("%q: got %s, want %s", text, got, want)
		}
	}
}

func TestASilenceCoversOnePlace(t *testing.T) {
	const text = `*** @ignore a
fmod YES1 is
  sort NO1 .
  *** @ignore b, a for a reason
  *** A remark.
  op YES2 :
    -> YES3 .
  sort NO2 .
  sort YES4 . --- @ignore a
  sort NO3 . *** @ignore b
  *** @ignore a
  *** @test YES5 = x
  sort NO4 .
endfm
`
	silences := ReadSilences(syntax.Parse(text))
	for _, at := range regexp.MustCompile(`(YES|NO)\d`).FindAllStringIndex(text, -1) {
		if got := silences.Cover("a", int32(at[0])); got != (text[at[0]] == 'Y') {
			t.Errorf("%s: silenced is %v", text[at[0]:at[1]], got)
		}
	}
}

func TestCodesAreThoseOfTheManual(t *testing.T) {
	manual, err := os.ReadFile("../../docs/diagnostics.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, cell := range regexp.MustCompile("(?m)^\\| `([^|]*)` \\|").FindAllSubmatch(manual, -1) {
		for code := range strings.SplitSeq(string(cell[1]), "`, `") {
			if !slices.Contains(Codes, code) {
				t.Errorf("add %s to codes.go, so that it can be configured and silenced", code)
			}
		}
	}
}
