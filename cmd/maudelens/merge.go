package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"maudelens/internal/shard"
)

// A mergeKind joins the JSON results of one verb. A result is an object whose
// field "shard" is a text such as "2/8", or an array of such objects.
type mergeKind struct {
	verb string
	// field is one that the verb's results have, and those of no other verb.
	field   string
	formats []string
	// join writes the whole, and returns its exit status. With a shard missing, that is never 0
	// unless the results at hand settle the answer.
	join func(*merging) error
}

// mergeKinds has the verbs that take --shard. Each adds itself, from an init function in its file.
var mergeKinds []mergeKind

// A merging is one call of the merge verb.
type merging struct {
	cmd *cobra.Command
	out *destination // settled
	// parts are results of one kind, of distinct shards of one count, in order.
	parts   []mergePart
	missing []shard.Shard // already named on standard error
}

// A mergePart is the result of one shard.
type mergePart struct {
	file  string
	shard shard.Shard
	json  json.RawMessage
	kind  *mergeKind
}

// decodeParts reads each part as a T.
func decodeParts[T any](m *merging) ([]T, error) {
	all := make([]T, len(m.parts))
	for i, part := range m.parts {
		if err := json.Unmarshal(part.json, &all[i]); err != nil {
			return nil, fmt.Errorf("%s is not a result of %s like the others: %w", part.file, part.kind.verb, err)
		}
	}
	return all, nil
}

func newMergeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "merge RESULT...",
		Short: "Join the results of shards",
		Long: "Merge joins the JSON results of calls that differ only in --shard, and says which shards are missing.\n" +
			"A file may hold several results, and - is standard input. The exit status is that of the whole call.",
		Example: "  maudelens merge results/*.json",
		Args:    arguments(1, -1),
	}
	formats := []string{"text", "json"}
	for _, kind := range mergeKinds {
		formats = append(formats, slices.DeleteFunc(slices.Clone(kind.formats), func(f string) bool { return slices.Contains(formats, f) })...)
	}
	out := addDestination(cmd, formats...)
	cmd.RunE = func(cmd *cobra.Command, files []string) error { return (&merging{cmd: cmd, out: out}).run(files) }
	return cmd
}

func (m *merging) run(files []string) error {
	for _, file := range files {
		if err := m.read(file); err != nil {
			return err
		}
	}
	if err := m.order(); err != nil {
		return err
	}
	if err := m.out.settle(m.cmd, nil); err != nil {
		return err
	}
	kind := m.parts[0].kind
	if !slices.Contains(kind.formats, m.out.format) {
		return fmt.Errorf("results of %s cannot be written as %s; use one of %s", kind.verb, m.out.format, strings.Join(kind.formats, ", "))
	}
	if len(m.missing) > 0 {
		fmt.Fprintf(m.cmd.ErrOrStderr(), "maudelens: missing shards: %s\n", shard.Describe(m.missing))
	}
	return kind.join(m)
}

// read adds the results in a file. A job that was killed leaves none, or a part
// of one, and then its shard is missing.
func (m *merging) read(file string) error {
	text, err := m.contents(file)
	if err != nil {
		return err
	}
	for decoder, count := json.NewDecoder(bytes.NewReader(text)), 0; ; count++ {
		part := mergePart{file: file}
		switch err := decoder.Decode(&part.json); {
		case errors.Is(err, io.EOF) && count > 0:
			return nil
		case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
			fmt.Fprintf(m.cmd.ErrOrStderr(), "maudelens: %s ends before its result does\n", file)
			return nil
		case err != nil:
			return fmt.Errorf("%s is not JSON (%w); run each shard with --format json", file, err)
		}
		if err := part.identify(); err != nil {
			return err
		}
		m.parts = append(m.parts, part)
	}
}

func (m *merging) contents(file string) ([]byte, error) {
	if file == "-" {
		return io.ReadAll(m.cmd.InOrStdin())
	}
	source, sourceErr := os.Stat(file)
	if target, err := os.Stat(m.out.path); err == nil && sourceErr == nil && os.SameFile(source, target) {
		return nil, fmt.Errorf("%s is one of the results to merge; write to another file", file)
	}
	return os.ReadFile(file)
}

func (p *mergePart) identify() error {
	objects := make([]map[string]json.RawMessage, 1)
	if json.Unmarshal(p.json, &objects[0]) != nil && json.Unmarshal(p.json, &objects) != nil {
		objects = nil
	}
	for _, fields := range objects {
		var text string
		kind := slices.IndexFunc(mergeKinds, func(k mergeKind) bool { return fields[k.field] != nil })
		if json.Unmarshal(fields["shard"], &text) != nil || text == "" || kind < 0 {
			continue
		}
		var err error
		if p.shard, err = shard.Parse(text); err != nil {
			return fmt.Errorf("%s has the shard %q: %w", p.file, text, err)
		}
		p.kind = &mergeKinds[kind]
		return nil
	}
	return fmt.Errorf("%s is not the result of a shard; run each with --shard and --format json", p.file)
}

// order sorts the parts, and refuses those that are not shares of one whole.
func (m *merging) order() error {
	if len(m.parts) == 0 {
		return errors.New("there is no result to merge")
	}
	slices.SortStableFunc(m.parts, func(a, b mergePart) int { return cmp.Compare(a.shard.Index, b.shard.Index) })
	var present []shard.Shard
	for i, part := range m.parts {
		switch first := m.parts[0]; {
		case part.kind != first.kind:
			return fmt.Errorf("%s is from %s, but %s is from %s; merge each kind by itself", first.file, first.kind.verb, part.file, part.kind.verb)
		case part.shard.Count != first.shard.Count:
			return fmt.Errorf("%s is shard %s, but %s is shard %s; their work overlaps", first.file, first.shard, part.file, part.shard)
		case i > 0 && part.shard == present[i-1]:
			return fmt.Errorf("%s and %s are both shard %s; leave one out", m.parts[i-1].file, part.file, part.shard)
		}
		present = append(present, part.shard)
	}
	m.missing = shard.Missing(present)
	return nil
}
