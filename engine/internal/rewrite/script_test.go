package rewrite

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/fixture"
	"maudelens/engine/internal/term"
)

// TestScripts runs the files in testdata. Each command is followed by a ***>
// comment with what Maude 3.5.1 answers, up to spaces and parentheses.
func TestScripts(t *testing.T) {
	paths, err := filepath.Glob("testdata/*.maude")
	if err != nil || len(paths) == 0 {
		t.Fatal("no scripts", err)
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			text, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			source := fixture.Load(t, string(text))
			s := script{t: t}
			commands := source.Commands()
			for i := 0; i < len(commands); i += 2 {
				got, want := s.run(commands[i]), strings.TrimPrefix(strings.Join(commands[i+1].Words, " "), "***> ")
				if bare := strings.NewReplacer(" ", "", "(", "", ")", ""); bare.Replace(got) != bare.Replace(want) {
					t.Errorf("%s:%d: got %s, want %s", path, source.Line(commands[i].Span), got, want)
				}
			}
		})
	}
}

type script struct {
	t    *testing.T
	w    *Worker
	last *Run
}

func (s *script) run(c *theory.Command) (answer string) {
	if s.w == nil || c.Module != nil && s.w.Program.Module != c.Module {
		s.w = Compile(c.Module, nil).NewWorker(s.t.Context(), Limits{})
	}
	if err := s.w.Try(func() { answer = s.answer(c) }); err != nil {
		return err.Error()
	}
	return answer
}

func (s *script) show(t term.Term) string { return fixture.Show(s.w.Program.Module, s.w.Export(t)) }

func (s *script) answer(c *theory.Command) string {
	w := s.w
	switch c.Verb {
	case "reduce":
		t := w.Reduce(w.ImportReducing(c.Term))
		return w.Sort(t).Name + ": " + s.show(t)
	case "match", "xmatch":
		return s.matches(c)
	case "search":
		return s.successors(w.Keep(w.Reduce(w.Import(c.Term))))
	case "rewrite":
		s.last = w.Rewrite(w.Import(c.Term))
	case "frewrite":
		s.last = w.FairRewrite(w.Import(c.Term), c.Bounds[1])
	}
	t := s.last.Continue(c.Bounds[0])
	if !s.last.Sorted() {
		return "unsorted: " + s.show(t)
	}
	return w.Sort(t).Name + ": " + s.show(t)
}

func (s *script) matches(c *theory.Command) string {
	spec := PatternSpec{Pattern: c.Pattern, Condition: c.Condition}
	if c.Verb == "xmatch" {
		spec.Reach = theory.WithExtension
	}
	pattern, err := s.w.Program.Pattern(spec)
	if err != nil {
		return err.Error()
	}
	count := 0
	s.w.Match(pattern, s.w.Normalize(s.w.Import(c.Term)), nil, func(*Match) bool {
		count++
		return true
	})
	return fmt.Sprint(count, " matches")
}

// successors answers a search of one step.
func (s *script) successors(t term.Term) string {
	var shown []string
	seen := map[term.Term]bool{}
	for _, next := range s.w.Successors(nil, s.w.Program.allRules(), t, nil) {
		if !seen[next.Term] {
			seen[next.Term], shown = true, append(shown, s.show(next.Term))
		}
	}
	return "[" + strings.Join(shown, " / ") + "]"
}
