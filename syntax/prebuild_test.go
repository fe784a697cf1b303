package syntax

import (
	"reflect"
	"runtime"
	"strings"
	"testing"
)

func TestReadingOnceGivesTheSameFile(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(3))
	body, _, _ := strings.Cut(sample(t), "\neof")
	nested := func(depth int) string {
		return "fmod A is pr " + strings.Repeat("(", depth) + "B" + strings.Repeat(")", depth) + " . endfm"
	}
	texts := []string{
		"", " ", "*** only", "\ufeffred a .", "red \xe2\x82 \xed\xa0\x80 \xc0\xaf \U0001F600 .", "--- a\nfmod A is --- b\n sort *** c\n S . --- d\nendfm --- e",
		nested(997), nested(998), nested(999), nested(70_000),
		strings.Repeat(body+"\n", 40), // enough to be built on several cores
	}
	for _, text := range texts {
		p := NewParser()
		if !reflect.DeepEqual(p.Parse(text), Parse(text)) {
			t.Errorf("the two parses of %.80q differ", text)
		}
		if p.tree.ReadOnce(text); !p.tree.IsPlain() {
			t.Errorf("%.80q needed tree-sitter", text)
		}
		p.Close()
	}
}
