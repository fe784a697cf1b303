package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"maudelens/analysis"
)

// formatsByExtension has the extensions that promise a format, whether or not a
// verb can write it. Any other, such as .out or .tmp, promises nothing.
var formatsByExtension = map[string]string{
	".json": "json", ".html": "html", ".htm": "html", ".dot": "dot", ".gv": "dot",
	".prism": "prism", ".pm": "prism", ".pml": "promela", ".prom": "promela", ".promela": "promela", ".smv": "smv", ".nusmv": "smv",
	".svg": "svg", ".pdf": "pdf", ".png": "png", ".mmd": "mermaid", ".mermaid": "mermaid", ".maude": "maude",

	".jpg": "JPEG", ".jpeg": "JPEG", ".gif": "GIF", ".bmp": "BMP", ".tif": "TIFF", ".tiff": "TIFF", ".webp": "WebP",
	".ps": "PostScript", ".eps": "PostScript", ".tex": "TeX", ".tikz": "TikZ", ".docx": "Word",
	".xml": "XML", ".xhtml": "XHTML", ".graphml": "GraphML", ".gml": "GML", ".csv": "CSV", ".tsv": "TSV",
	".yaml": "YAML", ".yml": "YAML", ".toml": "TOML", ".jani": "JANI", ".tla": "TLA+",
	".gz": "gzip", ".svgz": "gzip", ".zip": "ZIP",
}

// reportsByExtension has what an extension promises to the verbs that write reports for CI.
var reportsByExtension = map[string]string{".xml": "junit", ".sarif": "sarif", ".json": "sarif", ".info": "lcov", ".lcov": "lcov"}

// formatAliases has umaudemc's names of formats.
var formatAliases = map[string]string{"spin": "promela", "nusmv": "smv"}

// A destination is where a verb's result goes, and in what format: the flags
// --output and --format. A verb calls settle before it works, and write after.
type destination struct {
	path    string
	flag    *string
	formats []string

	// What settle works out.
	format  string // what the verb must produce, which is dot for a picture
	picture string // what Graphviz makes of that, or ""
}

// addDestination adds the flags. The first format is the default, and a verb
// that writes dot gets the pictures too.
func addDestination(cmd *cobra.Command, formats ...string) *destination {
	if slices.Contains(formats, "dot") {
		formats = slices.Concat(formats, pictureFormats)
	}
	d := &destination{flag: formatFlag(cmd, formats...), formats: formats}
	cmd.Flags().StringVarP(&d.path, "output", "o", "", "write to this file, in the format of its extension")
	return d
}

// settle chooses the format, and refuses now what would fail or do harm when the work is done.
// The snapshot is nil for a verb that reads no specification.
func (d *destination) settle(cmd *cobra.Command, snapshot *analysis.Snapshot) error {
	if err := d.refusePath(snapshot); err != nil {
		return err
	}
	if err := d.chooseFormat(cmd); err != nil {
		return err
	}
	if !slices.Contains(pictureFormats, d.format) {
		return nil
	}
	d.format, d.picture = "dot", d.format
	if d.path == "" && d.picture != "svg" && isTerminal(cmd.OutOrStdout()) {
		return fmt.Errorf("a terminal cannot show %s; name a file, as in -o graph.%[1]s", d.picture)
	}
	return needGraphviz(d.picture)
}

func (d *destination) refusePath(snapshot *analysis.Snapshot) error {
	if d.path == "" {
		return nil
	}
	target, err := os.Stat(d.path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		if _, err := os.Stat(filepath.Dir(d.path)); err != nil {
			return fmt.Errorf("cannot write %s: there is no folder %s", d.path, filepath.Dir(d.path))
		}
		return nil
	case err != nil:
		return fmt.Errorf("cannot write %s: %w", d.path, errors.Unwrap(err))
	case target.IsDir():
		return fmt.Errorf("cannot write %s: it is a folder; give -o the name of a file", d.path)
	case snapshot == nil:
		return nil
	}
	// Comparing files, and not names, sees through links and spellings.
	for _, file := range snapshot.Files() {
		if read, err := os.Stat(file.Path); err == nil && read.Mode().IsRegular() && os.SameFile(read, target) {
			return fmt.Errorf("-o %s would overwrite %s, which is part of the specification; choose another name", d.path, displayPath(file.Path))
		}
	}
	return nil
}

func (d *destination) chooseFormat(cmd *cobra.Command) error {
	d.format = cmp.Or(formatAliases[*d.flag], *d.flag)
	extension := strings.ToLower(filepath.Ext(d.path))
	promised := formatsByExtension[extension]
	if report := reportsByExtension[extension]; slices.Contains(d.formats, report) && (extension != ".json" || d.format == report) {
		promised = report
	}
	switch {
	case slices.Contains([]string{".txt", ".md", ".log"}, extension) && (d.format == "png" || d.format == "pdf"):
		promised = "text"
	case promised == "" || promised == d.format:
		return nil
	case !slices.Contains(d.formats, promised):
		return fmt.Errorf("the name %s promises %s, which %s cannot write; use one of %s", d.path, promised, cmd.Name(), d.extensions())
	case !cmd.Flags().Changed("format"), d.format == "dot" && slices.Contains(pictureFormats, promised):
		d.format = promised
		return nil
	}
	return fmt.Errorf("the name %s promises %s, but --format asks for %s; change one of them", d.path, promised, *d.flag)
}

// extensions lists the usual extension of each format.
func (d *destination) extensions() string {
	var list []string
	for _, format := range d.formats {
		if formatAliases[format] == "" {
			list = append(list, "."+cmp.Or(map[string]string{"text": "txt", "junit": "xml", "promela": "pml", "mermaid": "mmd"}[format], format))
		}
	}
	return strings.Join(list, ", ")
}

// write sends output where the flags say. A file is left alone unless all went
// well. The timeout, if positive, is for Graphviz.
func (d *destination) write(cmd *cobra.Command, timeout time.Duration, produce func(io.Writer) error) error {
	if d.path == "" && d.picture == "" {
		return produce(cmd.OutOrStdout())
	}
	var buffer bytes.Buffer
	err := produce(&buffer)
	content := buffer.Bytes()
	if err == nil && d.picture != "" {
		content, err = render(cmd, content, d.picture, timeout)
	}
	switch {
	case err != nil:
	case d.path == "":
		_, err = cmd.OutOrStdout().Write(content)
	default:
		err = os.WriteFile(d.path, content, 0o666)
	}
	return err
}
