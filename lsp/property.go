package lsp

import (
	"cmp"
	"context"
	"fmt"
	"hash/fnv"
	"slices"
	"strconv"
	"strings"

	"go.lsp.dev/uri"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine"
	"maudelens/internal/present"
	"maudelens/internal/suite"
	"maudelens/internal/worker"
	"maudelens/syntax"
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
	kind    string // check, refute, test, command or adhoc
	at      syntax.Range
	basis   analysis.Basis
	subject worker.Subject
	claim   analysis.Claim
	label   string
	written *theory.Property // nil for an ad-hoc one
	adhoc   *adhoc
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

// spelling returns the words of a text, so that its layout and its comments are no part of an id.
func spelling(text string) string { return joinTokens(syntax.Tokenize(text)) }

func joinTokens(tokens []syntax.Token) string {
	var words strings.Builder
	for _, token := range tokens {
		words.WriteString(token.Text)
		words.WriteByte(0)
	}
	return words.String()
}

// spellingAt is spelling for a property, which may itself be several lines of comment.
func (d *document) spellingAt(at syntax.Range) string {
	if item, _ := d.file.ItemAt(at.Start); item != nil {
		if comment, ok := item.Decl.(*syntax.Annotation); ok {
			tokens := slices.Concat(comment.Tokens, slices.Concat(comment.Following...))
			return joinTokens(slices.DeleteFunc(tokens, func(t syntax.Token) bool { return item.Start+t.End > at.End }))
		}
	}
	return spelling(d.text[at.Start:at.End])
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
		p := &property{kind: "check", at: at, basis: d.basis(written.Module, at.Start), written: written, claim: d.snapshot.ClaimOf(written)}
		p.subject = worker.Subject{Path: d.file.Path, Offset: at.Start, Module: nameOf(written.Module), FullMatchrew: written.FullMatchrew}
		p.id, p.label = seen.of("property", p.subject.Module, d.spellingAt(at)), p.claim.String()
		if written.Broken {
			p.basis = ^p.basis // a space may spoil the value of an option, and leave its words the same
		}
		if p.claim.Initial == "" || p.claim.Formula == "" {
			p.label = present.Brief(text, 200)
		}
		if written.Command != nil {
			p.kind = "command"
		} else if written.Refute {
			p.kind = "refute"
		} else if written.Test != nil {
			p.kind, p.label = "test", present.Brief(suite.ClaimText(d.snapshot, written), 200)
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

// A propertyState is a property with its latest outcome, which may be the zero one.
type propertyState struct {
	*property
	outcome outcome
}

// propertyStates returns the written properties in order, and then the ad-hoc ones.
func (d *document) propertyStates() []propertyState {
	results := &d.workspace.server.results
	outcomes := results.of(d.file.Path)
	var asked []propertyState
	for id, o := range outcomes {
		if o.adhoc == nil {
			continue
		}
		p := d.adhocProperty(o.adhoc)
		if written := d.stating(p); written != nil && !o.running {
			results.adopt(d.file.Path, id, written)
			return d.propertyStates()
		}
		asked = append(asked, d.stateOf(p, o))
	}
	slices.SortFunc(asked, func(a, b propertyState) int { return cmp.Compare(a.outcome.number, b.outcome.number) })
	var all []propertyState
	for _, p := range d.properties() {
		all = append(all, d.stateOf(p, outcomes[p.id]))
	}
	return append(all, asked...)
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
		title += " · " + present.Brief(s.label, 60)
	}
	return title
}

func (s propertyState) statusText() string {
	switch s.status() {
	case statusUnchecked:
		if s.kind == "test" {
			return "run test"
		}
		return "check property"
	case statusRunning:
		if s.outcome.basis != s.basis {
			return "◌ checking the text before your edit: check again"
		} else if s.outcome.queued {
			return queuedTitle
		} else if s.outcome.progress.Seconds == 0 {
			return "◌ checking…"
		}
		return "◌ checking… " + effort(s.outcome.progress)
	case statusStale:
		return "↻ out of date: check again"
	default:
		return present.Title(s.outcome.check)
	}
}
