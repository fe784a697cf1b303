package main

import (
	"bufio"
	"cmp"
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"html/template"
	"io"
	"strings"

	"maudelens/engine"
	"maudelens/engine/report"
	"maudelens/internal/export"
	"maudelens/internal/jsonstream"
	"maudelens/internal/present"
)

// The script and the style are those of the editor's trace view, which
// `npm run build` in editors/vscode bundles.
var (
	//go:embed page/page.html
	pageTemplate string
	//go:embed page/page.js
	pageScript string
	//go:embed page/page.css
	pageStyle string
)

var outcomeClasses = map[present.Outcome]string{
	present.Passed: "passed", present.Failed: "failed", present.Vacuous: "doubtful", present.Unknown: "doubtful",
}

// A section is what the page shows of one result.
type section struct {
	*engine.CheckResult
	Class, Word, Claim, Effort string
	Caveats, Hints             []string
	Traces                     []pageTrace
	Details                    string
	Pictures                   []template.HTML
}

// A pageTrace is a trace for the script, and its start as text for where scripts are blocked.
type pageTrace struct {
	*present.View
	Sites  []string       `json:"sites"`
	Filter present.Filter `json:"filter"`
	Text   string         `json:"-"`
}

// mostStepsAsText bounds the text, which repeats what the script has.
const mostStepsAsText = 500

func (s *traceStyle) pageTrace(shown present.Shown) pageTrace {
	t := pageTrace{View: present.ViewOf(shown), Filter: s.Filter, Sites: []string{}}
	for _, site := range t.View.Sites {
		t.Sites = append(t.Sites, briefLocation(&site))
	}
	var text strings.Builder
	if start := *shown.Trace; len(t.Steps) > mostStepsAsText {
		start.Prefix, start.Cycle, start.Violation = make([]report.Step, mostStepsAsText), nil, nil
		for i, step := range present.Steps(shown.Trace)[:mostStepsAsText] {
			start.Prefix[i] = *step
		}
		s.print(&text, &start)
		text.WriteString("… and " + present.Count(len(t.Steps)-mostStepsAsText, "more step") + ", which need the page's script\n")
	} else {
		s.print(&text, shown.Trace)
	}
	t.Text = text.String()
	return t
}

// writeHTML writes results as one page that needs no other file, and may run no script but its own.
func (s *traceStyle) writeHTML(w io.Writer, results ...*engine.CheckResult) error {
	out := bufio.NewWriterSize(w, 1<<16)
	// A long trace goes straight to the output, since the template would hold several copies of its text.
	writeData := func(t pageTrace) (template.JS, error) { return "", jsonstream.WriteInHTML(out, t) }
	page, err := template.New("page").Funcs(template.FuncMap{"place": briefLocation, "writeData": writeData}).Parse(pageTemplate)
	if err != nil {
		return err
	}
	var sections []section
	for _, result := range results {
		word := present.Verdict(result)
		hinted := *result
		hinted.Unfair = nil // the trace has them
		one := section{
			CheckResult: result, Class: outcomeClasses[present.OutcomeOf(result)], Word: strings.ToUpper(word[:1]) + word[1:],
			Claim: present.Claim(result.Property), Effort: present.Method(result),
			Caveats: append(present.Caveats(result), present.Doubts(result, briefLocation)...), Hints: present.Hints(&hinted, briefLocation),
		}
		if result.Quantity != nil {
			one.Details = strings.Join(present.Details(result.Quantity), "\n")
			for _, plot := range result.Plots {
				one.Pictures = append(one.Pictures, template.HTML(export.PlotSVG(plot)))
			}
		}
		for _, shown := range present.Traces(result) {
			one.Traces = append(one.Traces, s.pageTrace(shown))
		}
		sections = append(sections, one)
	}
	hash := sha256.Sum256([]byte(pageScript))
	err = page.Execute(out, map[string]any{
		"Sections": sections, "Hash": base64.StdEncoding.EncodeToString(hash[:]),
		"Script": template.JS(pageScript), "Style": template.CSS(pageStyle),
	})
	return cmp.Or(err, out.Flush())
}
