package snapshot

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"maudelens/analysis/internal/claims"
	"maudelens/analysis/internal/library"
	"maudelens/analysis/internal/modules"
	"maudelens/analysis/theory"
	"maudelens/syntax"
)

// A reader goes through a root file and what it loads as Maude would, without
// running any command, and builds a snapshot.
type reader struct {
	ctx        context.Context
	session    *Session
	files      Files
	searchPath []string
	snapshot   *Snapshot

	contents  map[string][]byte
	opened    map[string]*File
	visited   map[string]bool // the real paths of the files read so far
	documents []*document
	stack     []string // the files being read
	loadCount int
	symbols   int // in all the signatures so far
	counted   map[*theory.Module]bool
	listed    map[*syntax.Item]bool // the definitions in the snapshot, as a file may be loaded twice

	lacksFullMaude bool // it is loaded or selected, but no file has it

	// What Maude elaborates, which is where diagnostics come from.
	modules []*modules.Module
	views   []*modules.View
	queue   *modules.Queue
}

// A state is what one item leaves for the next.
type state struct {
	env     *modules.Environment
	current string // the name of the current module
	// unsure says that an error may have changed which module is meant.
	unsure bool
	// inUnit says that current is Full Maude's, and outside is then Core Maude's; or the reverse.
	inUnit  bool
	outside selection
}

// A frame is the reading of one file.
type frame struct {
	*reader
	state
	file        *File
	directories []string
	afterEOF    bool
	// subject is the module that an annotation is about: the last that this file defined or selected.
	subject string
}

func newReader(ctx context.Context, session *Session, files Files, searchPath []string) *reader {
	return &reader{
		ctx: ctx, session: session, files: files, searchPath: searchPath, snapshot: &Snapshot{checkpoints: map[*File][]checkpoint{}, aliases: map[string]string{}},
		contents: map[string][]byte{}, opened: map[string]*File{}, visited: map[string]bool{}, listed: map[*syntax.Item]bool{},
		counted: map[*theory.Module]bool{}, queue: modules.NewQueue(ctx),
	}
}

func (r *reader) analyze(path string) (*Snapshot, error) {
	root, err := r.open(path)
	if err != nil {
		return nil, err
	}
	start := state{env: modules.NewEnvironment(&r.session.cache), current: library.Lookup(library.Prelude).Current}
	if name, ok := strings.CutPrefix(path, modules.LibraryPrefix); ok {
		name, _, _ = strings.Cut(name, "/")
		start.env.LoadLibrary(name, true)
	}
	end := r.readFile(root, filepath.Dir(root.Path), start)
	r.snapshot.scope, r.snapshot.current = end.env.Scope(), end.current
	r.diagnose()
	if r.lacksFullMaude {
		r.snapshot.excuseFullMaude()
	}
	if err := r.ctx.Err(); err != nil {
		return nil, err
	}
	return r.snapshot, nil
}

// readFile returns the state at the end of a file, or at its eof. What lies
// after that is read too, since authors park properties there, but has no effect.
func (r *reader) readFile(file *File, directory string, start state) state {
	f := &frame{reader: r, state: start, file: file, directories: []string{directory}}
	r.stack, r.visited[r.files.Real(file.Path)] = append(r.stack, file.Path), true
	defer func() { r.stack = r.stack[:len(r.stack)-1] }()
	r.snapshot.diagnostics = append(r.snapshot.diagnostics, file.source.Diagnostics...)
	r.snapshot.diagnostics = append(r.snapshot.diagnostics, claims.Unread(file.source)...)
	for i, item := range file.source.Items {
		if item.Definition != nil && !file.Syntax.Items[i].AfterEOF {
			f.env.Expect(item.Definition)
		}
	}
	checkpoints := []checkpoint{{0, f.env.Scope(), f.current}}
	var end state
	for i := 0; i < len(file.Syntax.Items) && r.ctx.Err() == nil && r.snapshot.aborted == nil; i++ {
		item := &file.Syntax.Items[i]
		if item.AfterEOF && !f.afterEOF {
			end, f.env, f.afterEOF = f.state, f.env.Fork(), true
		}
		f.item(item, &file.source.Items[i])
		checkpoints = append(checkpoints, checkpoint{item.Start, f.env.Scope(), f.current})
	}
	if r.snapshot.checkpoints[file] == nil {
		r.snapshot.checkpoints[file] = checkpoints
	}
	if f.afterEOF {
		return end
	}
	return f.state
}

func (f *frame) report(list ...theory.Diagnostic) {
	if !f.afterEOF {
		f.snapshot.diagnostics = append(f.snapshot.diagnostics, list...)
	}
}

// abort stops all reading at a limit.
func (f *frame) abort(fault theory.Diagnostic) {
	f.report(fault)
	f.snapshot.aborted = errors.New(fault.Message)
}

func (f *frame) item(item *syntax.Item, source *modules.SourceItem) {
	f.enter(item)
	switch decl := item.Decl.(type) {
	case *syntax.Module, *syntax.View:
		f.define(item, source.Definition)
		for _, remark := range source.Remarks {
			f.comment(remark)
		}
	case *syntax.Command:
		f.command(source.Placed, decl)
	case *syntax.Directive:
		f.directive(source.Placed, decl)
	case *syntax.Invalid:
		// It may be a module with a slip in its keyword.
		if strings.Contains(decl.Text, " is") {
			f.env.Lose()
			f.unsure = true
		}
	default:
		f.comment(source.Placed)
	}
}

func (f *frame) define(item *syntax.Item, def *modules.Definition) {
	name := def.Name.Text
	if name == "" {
		f.env.Lose()
		f.report(def.Faults()...)
		f.unsure = true
		return
	}
	if !f.file.IsLibrary() {
		f.env.Define(def)
	}
	scope := f.env.Scope()
	d := Definition{Scope: scope, File: f.file, Item: item}
	if def.IsView() {
		v := scope.FindView(name)
		if d.View, d.references = v.Public, v.References; !f.afterEOF {
			f.views = append(f.views, v)
		}
	} else {
		m := scope.FindPartly(name)
		if d = d.of(m); !f.afterEOF {
			f.modules = append(f.modules, m)
			f.queue.Add(m)
		}
		f.current, f.subject, f.unsure = name, name, false
	}
	if !f.listed[item] {
		f.countDefinition(def, d)
		f.listed[item], f.snapshot.definitions = true, append(f.snapshot.definitions, d)
	}
}

// use notes that Maude would elaborate a module for a command or a claim.
func (f *frame) use(at theory.Span, m *modules.Module) *modules.Module {
	if m != nil && !f.afterEOF {
		f.modules = append(f.modules, m)
	}
	if m != nil && m.Layered() {
		f.count(at, f.once(m.Public()))
	}
	return m
}

func (f *frame) directive(p modules.Placed, d *syntax.Directive) {
	if f.entersNowhere(f.directories, d) {
		f.report(theory.Diagnostic{
			Span: p.Span(d.Path.Range), Severity: theory.Warning, Code: "unknown-file",
			Message: fmt.Sprintf("cannot find the folder `%s`, so this `%s` does nothing", d.Path.Text, d.Verb),
		})
		return
	}
	f.directories = changeDirectory(f.directories, d)
	switch {
	case isLoad(d):
		before := f.current
		f.load(p, d)
		if f.current != before {
			f.subject = ""
		}
	case d.Verb == "quit":
		f.add(&theory.Command{Verb: "quit", Bounds: [2]int64{-1, -1}, Span: p.Whole()})
	}
}

func (f *frame) add(c *theory.Command) {
	c.Scope, c.AfterEOF = f.env.Scope(), f.afterEOF
	f.snapshot.commands = append(f.snapshot.commands, c)
}

func (f *frame) comment(p modules.Placed) {
	switch decl := p.Decl.(type) {
	case *syntax.Echo:
		f.add(&theory.Command{Verb: "echo", Words: []string{decl.Text}, Bounds: [2]int64{-1, -1}, Span: p.Whole()})
	case *syntax.Annotation:
		name := f.subject
		if name == "" {
			name = f.current
		}
		scope := f.env.Scope()
		if m := f.use(p.Whole(), scope.Find(name)); m != nil {
			f.addProperty(claims.ParseAnnotation(scope, m, p))
		} else {
			broken := &theory.Property{Scope: scope, Refute: decl.Refute, Broken: true, Text: decl.Text, Span: p.Whole()}
			f.refuseSkipped(broken, name)
			f.addProperty(broken, modules.Finding{})
		}
	}
}

// addProperty lists a property. One after eof is still checked, so its faults
// are shown, but they are no errors of the file.
func (f *frame) addProperty(p *theory.Property, finding modules.Finding) {
	f.snapshot.properties, f.snapshot.kept = append(f.snapshot.properties, p), append(f.snapshot.kept, finding)
	for _, d := range finding.Diagnostics {
		if f.afterEOF && d.Severity == theory.Error {
			d.Severity = theory.Warning
		}
		if !f.unsure {
			f.snapshot.diagnostics = append(f.snapshot.diagnostics, d)
		}
	}
}

func (f *frame) command(p modules.Placed, decl *syntax.Command) {
	c := &theory.Command{Verb: decl.Verb, Modifiers: words(decl.Modifiers), Bounds: decl.Bounds, Broken: decl.Broken, Span: p.Whole()}
	f.add(c)
	m := f.moduleOf(p, decl)
	c.Module, c.Broken = m.Public(), c.Broken || m == nil && (decl.Terms || decl.Module != nil)
	var finding modules.Finding
	switch {
	case !decl.Terms:
		c.Words = words(decl.Body)
		f.set(c)
	case m != nil:
		finding = f.env.Scope().ParseCommand(m, p, c)
	}
	if property := claims.PropertyOf(c, decl); property != nil {
		if m == nil && decl.Module != nil {
			f.refuseSkipped(property, decl.Module.Name.Text)
		} else if m == nil {
			f.refuseSkipped(property, f.current)
		}
		f.addProperty(property, finding)
		return
	}
	if f.snapshot.kept = append(f.snapshot.kept, finding); !f.unsure {
		f.report(finding.Diagnostics...)
	}
}

// moduleOf returns the module of a command. One that is named becomes current.
func (f *frame) moduleOf(p modules.Placed, decl *syntax.Command) *modules.Module {
	scope := f.env.Scope()
	if decl.Module == nil {
		if !decl.Terms && decl.Verb != "show" {
			return nil
		}
		return f.use(p.Whole(), scope.Find(f.current))
	}
	m, faults := scope.Select(p, decl.Module, f.file.source)
	if !decl.Broken {
		f.report(faults...)
	}
	if f.unsure = m == nil; m == nil {
		f.lacksFullMaude = f.lacksFullMaude || decl.Module.Name.Text == "FULL-MAUDE" // it may be loaded from the command line
		return nil
	}
	if f.current = decl.Module.Name.Text; decl.Verb == "select" {
		f.subject = f.current
	}
	return f.use(p.Whole(), m)
}

var importModes = map[string]string{"protect": "protecting", "extend": "extending", "include": "including", "generate-by": "generated-by"}

// set follows "set [oo] include M on|off" and its like.
func (f *frame) set(c *theory.Command) {
	rest := c.Words
	objects := len(rest) > 0 && rest[0] == "oo"
	if objects {
		rest = rest[1:]
	}
	if c.Verb == "set" && len(rest) == 3 && importModes[rest[0]] != "" {
		f.env.SetImplicit(rest[1], importModes[rest[0]], objects, rest[2] == "on")
	}
}

func words(tokens []syntax.Token) []string {
	var all []string
	for _, token := range tokens {
		all = append(all, token.Text)
	}
	return all
}
