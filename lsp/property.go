package lsp

import (
	"cmp"
	"context"
	"fmt"
	"hash/fnv"
	"maps"
	"slices"
	"strconv"
	"strings"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine"
	"maudelens/internal/worker"
	"maudelens/syntax"
)

const (
	methodProperties          = "maudelens/properties"
	methodDidChangeProperties = "maudelens/didChangeProperties"
)

// A status is what is known about a property in the text as it is now.
type status string

const (
	statusUnchecked status = "unchecked"
	statusRunning   status = "running"
	statusHolds     status = "holds"
	statusViolated  status = "violated"
	statusVacuous   status = "vacuous"
	statusUnknown   status = "unknown"
	statusStale     status = "stale"
)

// A property is something to check, at its place in a document.
type property struct {
	id      string
	kind    string // check, refute, command or adhoc
	at      syntax.Range
	basis   analysis.Basis
	subject worker.Subject
	claim   analysis.Claim
	label   string
	written *theory.Property // nil for an ad-hoc one
	adhoc   *adhoc
}

// An adhoc is a claim that the user gave in a prompt, and where to show it.
type adhoc struct {
	module       string
	claim        analysis.Claim
	fullMatchrew bool
	span         theory.Span
	offset       int32 // for when the span has been edited away
}

// identities makes ids from texts, which tells equal texts apart by their order.
type identities map[uint64]int

func (seen identities) of(parts ...string) string {
	hash := fnv.New64a()
	hash.Write([]byte(strings.Join(parts, "\x00")))
	sum := hash.Sum64()
	seen[sum]++
	return strconv.FormatUint(sum, 36) + "-" + strconv.Itoa(seen[sum])
}

func (d *document) writtenProperties() []*property {
	var all []*property
	seen, placed := identities{}, map[syntax.Range]bool{}
	for _, written := range d.snapshot.Properties() {
		at, ok := d.bytesOf(written.Span)
		// A file that is loaded twice gives each of its properties twice.
		if !ok || placed[at] {
			continue
		}
		placed[at] = true
		text := d.text[at.Start:at.End]
		p := &property{kind: "check", at: at, basis: d.basis(at.Start), written: written, claim: d.snapshot.ClaimOf(written)}
		p.subject = worker.Subject{Path: d.file.Path, Offset: at.Start, Module: nameOf(written.Module), FullMatchrew: written.FullMatchrew}
		p.id, p.label = seen.of("property", p.subject.Module, text), p.claim.String()
		if p.claim.Initial == "" || p.claim.Formula == "" {
			p.label = brief(text, 200)
		}
		if written.Command != nil {
			p.kind = "command"
		} else if written.Refute {
			p.kind = "refute"
		}
		all = append(all, p)
	}
	return all
}

func nameOf(m *theory.Module) string {
	if m == nil {
		return ""
	}
	return m.Name
}

func (d *document) adhocProperty(a *adhoc) *property {
	at, ok := d.bytesOf(a.span)
	if !ok {
		at = d.lines.Range(d.lines.Line(min(a.offset, int32(len(d.text)))))
	}
	return &property{
		id:   identities{}.of("adhoc", a.module, a.claim.String(), strconv.FormatBool(a.fullMatchrew)),
		kind: "adhoc", at: at, basis: d.basis(at.Start), claim: a.claim, label: a.claim.String(), adhoc: a,
		subject: worker.Subject{Path: d.file.Path, Offset: at.Start, Module: a.module, Claim: &a.claim, FullMatchrew: a.fullMatchrew},
	}
}

// A propertyState is a property with its latest outcome, which may be the zero one.
type propertyState struct {
	*property
	outcome outcome
}

// propertyStates returns the written properties in order, and then the ad-hoc ones.
func (d *document) propertyStates() []propertyState {
	outcomes := d.workspace.server.results.of(d.file.Path)
	var all []propertyState
	for _, p := range d.properties() {
		all = append(all, propertyState{p, outcomes[p.id]})
	}
	for _, o := range slices.SortedFunc(maps.Values(outcomes), func(a, b outcome) int { return cmp.Compare(a.number, b.number) }) {
		if o.adhoc != nil {
			all = append(all, propertyState{d.adhocProperty(o.adhoc), o})
		}
	}
	return all
}

// A reference names a property or a command.
type reference struct {
	URI uri.URI `json:"uri"`
	ID  string  `json:"id,omitzero"`
}

// findProperty finds the property of a reference.
func (w *workspace) findProperty(ctx context.Context, ref reference) (*document, propertyState, error) {
	d, err := w.document(ctx, ref.URI)
	if err != nil {
		return nil, propertyState{}, err
	}
	for _, s := range d.propertyStates() {
		if s.id == ref.ID {
			return d, s, nil
		}
	}
	return nil, propertyState{}, fmt.Errorf("the property is no longer in %s", uri.Basename(ref.URI))
}

func (s propertyState) status() status {
	result := s.outcome.check
	switch {
	case s.outcome.running:
		return statusRunning
	case result == nil:
		return statusUnchecked
	case s.outcome.basis != s.basis:
		return statusStale
	case result.Verdict == engine.Violated:
		return statusViolated
	case result.Verdict != engine.Holds:
		return statusUnknown
	case result.Vacuous:
		return statusVacuous
	}
	return statusHolds
}

// result returns the result of the check, if it is current.
func (s propertyState) result() *engine.CheckResult {
	if s.outcome.basis != s.basis {
		return nil
	}
	return s.outcome.check
}

// title words the status for a lens. Only a current verdict says "holds" or "violated".
func (s propertyState) title() string {
	title := s.statusText()
	if s.adhoc != nil {
		title += " · " + brief(s.label, 60)
	}
	return title
}

func (s propertyState) statusText() string {
	switch s.status() {
	case statusUnchecked:
		return "check property"
	case statusRunning:
		if s.outcome.basis != s.basis {
			return "◌ checking the text before your edit: check again"
		} else if s.outcome.progress.Seconds == 0 {
			return "◌ checking…"
		}
		return "◌ checking… " + effort(s.outcome.progress)
	case statusStale:
		return "↻ out of date: check again"
	case statusUnknown:
		return "? unknown: " + brief(s.outcome.check.Reason, 80)
	case statusVacuous:
		return "∅ vacuous: it holds only because there is no execution"
	}
	result := s.outcome.check
	text := "✗ " + string(result.Verdict)
	if result.Passed() {
		text = "✓ " + string(result.Verdict)
	}
	switch {
	case s.kind == "refute" && result.Passed():
		text += ", as expected"
	case s.kind == "refute":
		text += ", but a counterexample was expected"
	case result.Biased:
		text += " with biased matchrew"
	}
	return text + " (" + effort(engine.Progress{States: result.States, Seconds: result.Seconds}) + ")"
}

type propertyList struct {
	URI        uri.URI        `json:"uri"`
	Version    *int32         `json:"version"`
	Properties []propertyInfo `json:"properties"`
}

type propertyInfo struct {
	ID       string         `json:"id"`
	Kind     string         `json:"kind"`
	Range    protocol.Range `json:"range"`
	Label    string         `json:"label"`
	Module   string         `json:"module"`
	Initial  string         `json:"initial"`
	Formula  string         `json:"formula"`
	Strategy string         `json:"strategy"`
	Broken   bool           `json:"broken"`
	Status   status         `json:"status"`
	Title    string         `json:"title"`
	Passed   *bool          `json:"passed,omitzero"`
	States   int64          `json:"states,omitzero"`
	Seconds  float64        `json:"seconds,omitzero"`
	Message  string         `json:"message,omitzero"`
	HasTrace bool           `json:"hasTrace"`
}

func listProperties(ctx context.Context, w *workspace, ref *reference) (*propertyList, error) {
	d, err := w.document(ctx, ref.URI)
	if err != nil {
		return nil, err
	}
	return d.propertyList(), nil
}

func (d *document) propertyList() *propertyList {
	list := &propertyList{URI: d.uri()}
	if open := d.workspace.buffers[d.file.Path]; open != nil {
		list.Version = &open.version
	}
	for _, s := range d.propertyStates() {
		info := propertyInfo{
			ID: s.id, Kind: s.kind, Range: d.rangeOf(s.at), Label: s.label,
			Module: s.subject.Module, Initial: s.claim.Initial, Formula: s.claim.Formula, Strategy: s.claim.Strategy,
			Broken: s.written != nil && s.written.Broken, Status: s.status(), Title: s.title(),
			HasTrace: traceOf(s.outcome.check) != nil,
		}
		if s.outcome.running {
			info.States, info.Seconds = s.outcome.progress.States, s.outcome.progress.Seconds
		} else if result := s.result(); result != nil {
			info.States, info.Seconds = result.States, result.Seconds
			info.Message = strings.TrimSpace(strings.Join(append([]string{cmp.Or(result.Reason, result.Explanation)}, result.Notes...), "\n"))
			if info.Status != statusUnknown {
				info.Passed = new(result.Passed())
			}
		}
		list.Properties = append(list.Properties, info)
	}
	return list
}
