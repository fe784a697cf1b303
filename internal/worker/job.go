package worker

import (
	"cmp"
	"strings"

	"maudelens/analysis"
	"maudelens/engine"
	"maudelens/engine/report"
	"maudelens/internal/inspect"
)

// Sources are the texts of a snapshot, so that a child works on what the user
// saw, whatever happens on disk meanwhile.
type Sources struct {
	Root    string
	Files   map[string]string
	Aliases map[string]string // the other paths by which files are loaded
}

// SourcesOf returns the texts from which a snapshot was made.
func SourcesOf(snapshot *analysis.Snapshot) *Sources {
	files := map[string]string{}
	for _, file := range snapshot.Files() {
		files[file.Path] = file.Text
	}
	if path, text := snapshot.Configuration(); path != "" {
		files[path] = text
	}
	return &Sources{Root: snapshot.Root().Path, Files: files, Aliases: snapshot.Aliases()}
}

// Canonical returns the path of a file in Files.
func (s *Sources) Canonical(path string) string { return cmp.Or(s.Aliases[path], path) }

// ReadFile implements analysis.Files.
func (s *Sources) ReadFile(path string) ([]byte, error) {
	return analysis.Overlay{Buffers: s.Files}.ReadFile(s.Canonical(path))
}

// A Job is one request to a child.
type Job struct {
	// Sources may be nil after a child's first job, for those of the job before.
	Sources *Sources
	Subject Subject
	Limits  engine.Limits
	// Yields has the child take a lower priority once the job has proved long, so
	// that an editor and the short jobs beside it stay quick.
	Yields bool

	// One of these says what to do.
	Check     *engine.CheckOptions
	Graph     *engine.GraphOptions
	Column    *ColumnOptions
	Synthesis *report.SynthesisOptions
	Run       *RunOptions
	Inspect   *InspectOptions
	Test      *TestOptions
}

// ColumnOptions ask for the value of a term on each state of a trace.
type ColumnOptions struct {
	Trace *engine.Trace
	Term  string
}

// RunOptions ask for a command to be executed, or a term to be reduced.
type RunOptions struct{ MaxSolutions int }

// A Report is the answer to a job, in the field of the job's kind.
type Report struct {
	Outline   *inspect.Outline        `json:",omitempty"`
	Check     *engine.CheckResult     `json:",omitempty"`
	Graph     *engine.StateGraph      `json:",omitempty"`
	Synthesis *report.SynthesisResult `json:",omitempty"`
	Column    []string                `json:",omitempty"`
	Coverage  *report.Coverage        `json:",omitempty"`
	Catch     *Catch                  `json:",omitempty"`
	Output    string                  `json:",omitempty"`
	Cut       bool                    `json:",omitempty"` // the output was too long to keep
	// Limit is the limit that ended the job, if one did.
	Limit engine.Limit `json:",omitempty"`
}

// A message is a line of a child's output. The last of a job has no Progress.
type message struct {
	Progress *engine.Progress `json:",omitempty"`
	Report   Report           `json:",omitzero"`
	Error    string           `json:",omitempty"`
}

// mostOutput bounds the bytes that a child may make its parent keep as text.
const mostOutput = 4 << 20

// A boundedText keeps the start of what is written to it.
type boundedText struct {
	text []byte
	cut  bool
}

func (b *boundedText) Write(data []byte) (int, error) {
	room := min(mostOutput-len(b.text), len(data))
	b.text, b.cut = append(b.text, data[:room]...), b.cut || room < len(data)
	return len(data), nil
}

func (b *boundedText) String() string {
	if b.cut {
		return strings.ToValidUTF8(string(b.text), "") + "\n(cut short; `maudelens run` prints it all)\n"
	}
	return string(b.text)
}
