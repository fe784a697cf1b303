package main

import (
	"bufio"
	"io"
	"os"
	"path/filepath"

	"golang.org/x/term"

	"maudelens/internal/jsonstream"
)

// writeJSON writes a value on one line, with all the terms of its traces.
func writeJSON(w io.Writer, value any) error {
	out := bufio.NewWriterSize(w, 1<<16)
	if err := jsonstream.WriteWhole(out, value); err != nil {
		return err
	}
	return out.Flush()
}

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

// A palette colours text for one stream, or leaves it alone.
type palette bool

// The colours, as SGR parameters.
const (
	bold   = "1"
	faint  = "2"
	red    = "1;31"
	green  = "1;32"
	yellow = "1;33"
	blue   = "1;34"
)

func paletteFor(w io.Writer) palette {
	return palette(isTerminal(w) && os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb")
}

func (p palette) paint(colour, text string) string {
	if !p || text == "" {
		return text
	}
	return "\x1b[" + colour + "m" + text + "\x1b[0m"
}

// displayPath shortens a path that lies below the working directory.
func displayPath(path string) string {
	if folder, err := os.Getwd(); err == nil {
		if relative, err := filepath.Rel(folder, path); err == nil && filepath.IsLocal(relative) {
			return relative
		}
	}
	return path
}
