package claims_test

import (
	"strings"
	"testing"

	"maudelens/analysis/internal/marked"
)

func TestOptionsAreRead(t *testing.T) {
	for text, want := range map[string]string{
		"--full-matchrew": "--full-matchrew",
		"--timeout=5s using visit --max-states 1e3":                "--timeout 5s; --max-states 1e3",
		"using visit opaque visit --kleene-iteration .":            "--kleene-iteration",
		"\n*** --max-memory 1GB --timeout 3\n*** --full-matchrew":  "--max-memory 1GB; --timeout 3; --full-matchrew",
		"\n*** --timeout 5s is more than enough for this property": "",
	} {
		source := marked.Analyze(t, door+"*** @check shut |= open "+text)
		source.Expect("")
		if got := strings.Join(source.Properties()[0].OptionTexts(), "; "); got != want {
			t.Errorf("%q has the options %q, want %q", text, got, want)
		}
	}
}

func TestFaultyOptionsAreReported(t *testing.T) {
	for text, want := range map[string]string{
		"--timeuot 3":               "did you mean `--timeout`?",
		"--timeout":                 "needs a value",
		"--timeout soon":            "give a time",
		"--full-matchrew yes":       "takes no value",
		"--timeout 1 --timeout 2":   "twice",
		"\n*** --max-states plenty": "so it is not checked",
	} {
		found := marked.Analyze(t, door+"*** @check shut |= open "+text).Diagnostics()
		if len(found) != 1 || !strings.Contains(found[0].Message+found[0].Help, want) {
			t.Errorf("%q gives %v, want %q", text, found, want)
		}
	}
}
