package main

import (
	_ "embed"
	"html/template"
	"io"
	"strings"

	"maudelens/engine"
	"maudelens/internal/present"
)

//go:embed check_page.html
var checkPage string

var outcomeClasses = map[present.Outcome]string{
	present.Passed: "passed", present.Failed: "failed", present.Vacuous: "doubtful", present.Unknown: "doubtful",
}

// A section is what the page shows of one result.
type section struct {
	*engine.CheckResult
	Class, Word, Claim, Effort string
	Caveats, Hints             []string
	Trace                      *engine.Trace
	Rows                       []present.Row
	Loop                       int // the number of its first step
}

// writeHTML writes results as one page that needs no other file and runs no script.
func writeHTML(w io.Writer, results ...*engine.CheckResult) error {
	page, err := template.New("page").Funcs(template.FuncMap{"place": briefLocation}).Parse(checkPage)
	if err != nil {
		return err
	}
	var sections []section
	for _, result := range results {
		s := section{
			CheckResult: result, Class: outcomeClasses[present.OutcomeOf(result)], Word: present.Verdict(result),
			Claim: present.Claim(result.Property), Effort: present.Method(result),
			Caveats: append(present.Caveats(result), present.Doubts(result, briefLocation)...), Hints: present.Hints(result, briefLocation), Trace: present.TraceOf(result),
		}
		if s.Word = strings.ToUpper(s.Word[:1]) + s.Word[1:]; s.Trace != nil {
			s.Rows, s.Loop = present.Rows(s.Trace), len(s.Trace.Prefix)+1
		}
		sections = append(sections, s)
	}
	return page.Execute(w, sections)
}
