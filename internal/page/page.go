// Package page writes results as one HTML page, with the trace viewer of the editor.
// The page needs no other file, and may run no script but its own.
package page

import (
	"bufio"
	"cmp"
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"html/template"
	"io"
	"strings"

	"maudelens/engine/report"
	"maudelens/internal/export"
	"maudelens/internal/jsonstream"
	"maudelens/internal/present"
)

// The script and the style are those of the editor's trace view, which
// `npm run build` in editors/vscode bundles.
var (
	//go:embed page.html
	pageTemplate string
	//go:embed page.js
	pageScript string
	//go:embed page.css
	pageStyle string
)

var outcomeClasses = map[present.Outcome]string{
	present.Passed: "passed", present.Failed: "failed", present.Vacuous: "doubtful", present.Unknown: "doubtful",
}

// A section is what the page shows of one result.
type section struct {
	*report.CheckResult
	Class, Word, Claim, Effort string
	Caveats, Hints             []string
	Traces                     []pageTrace
	Details                    string
	Pictures                   []template.HTML
}

// Options say what a page shows at first.
type Options struct {
	Place func(*report.Location) string
	// Text, if set, writes a trace for where scripts are blocked.
	Text   func(*report.Trace) string
	Filter present.Filter
	// Trace is the index of the one that is open, in which a step is selected.
	Trace   int
	Choices Choices
}

// Choices are those that a reader makes in the viewer.
type Choices struct {
	Selected    int      `json:"selected"`
	Pins        []string `json:"pins,omitzero"`
	Chart       bool     `json:"chart,omitzero"`
	WholeStates bool     `json:"wholeStates,omitzero"`
	Unfolded    bool     `json:"unfolded,omitzero"`
}

// A pageTrace is a trace for the script, and its start as text for where scripts are blocked.
type pageTrace struct {
	*present.View
	Sites   []string       `json:"sites"`
	Filter  present.Filter `json:"filter"`
	Choices Choices        `json:"choices"`
	Text    string         `json:"-"`
	Open    bool           `json:"-"`
}

func (o Options) pageTrace(index int, shown present.Shown) pageTrace {
	t := pageTrace{View: present.ViewOf(shown), Filter: o.Filter, Choices: o.Choices, Sites: []string{}, Text: "The steps need the page's script.", Open: index == o.Trace}
	if t.Pack(); !t.Open {
		t.Choices.Selected = 0
	}
	for _, site := range t.View.Sites {
		t.Sites = append(t.Sites, o.Place(&site))
	}
	if o.Text != nil {
		t.Text = o.Text(shown.Trace)
	}
	return t
}

// Write writes the page.
func Write(w io.Writer, options Options, results ...*report.CheckResult) error {
	out := bufio.NewWriterSize(w, 1<<16)
	// A long trace goes straight to the output, since the template would hold several copies of its text.
	writeData := func(t pageTrace) (template.JS, error) { return "", jsonstream.WriteInHTML(out, t) }
	page, err := template.New("page").Funcs(template.FuncMap{"place": options.Place, "writeData": writeData}).Parse(pageTemplate)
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
			Caveats: append(present.Caveats(result), present.Doubts(result, options.Place)...), Hints: present.Hints(&hinted, options.Place),
		}
		if result.Quantity != nil {
			one.Details = strings.Join(present.Details(result.Quantity), "\n")
			for _, plot := range result.Plots {
				one.Pictures = append(one.Pictures, template.HTML(export.PlotSVG(plot)))
			}
		}
		for i, shown := range present.Traces(result) {
			one.Traces = append(one.Traces, options.pageTrace(i, shown))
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
