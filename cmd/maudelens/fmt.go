package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"maudelens/analysis"
	"maudelens/internal/suite"
	"maudelens/syntax"
)

// A formatJob is one run of the fmt verb.
type formatJob struct {
	cmd         *cobra.Command
	write, list bool
	options     syntax.FormatOptions
	status      exitStatus
}

func newFmtCommand() *cobra.Command {
	var job formatJob
	cmd := &cobra.Command{
		Use:   "fmt [-w] FILE|DIR...",
		Short: "Fix the indentation and spacing of files",
		Long: "Fix the indentation and spacing of files, keeping every token, comment and line break.\n" +
			"The file - is standard input. A file with a syntax error is left alone.",
		Args: arguments(1, -1),
	}
	cmd.Flags().BoolVarP(&job.write, "write", "w", false, "rewrite the files instead of printing them")
	cmd.Flags().BoolVarP(&job.list, "list", "l", false, "name the files that would change; without -w, exit with 1 if there are any")
	indent := choiceFlag(cmd, "indent", "one level of indentation; auto keeps that of each file", "auto", "tab", "2", "3", "4", "8")
	cmd.RunE = func(cmd *cobra.Command, paths []string) error {
		job.cmd = cmd
		if *indent == "tab" {
			job.options.Indent = "\t"
		} else if *indent != "auto" {
			job.options.Indent = strings.Repeat(" ", int((*indent)[0]-'0'))
		}
		for _, path := range paths {
			job.formatPath(path)
		}
		return job.status
	}
	return cmd
}

// note reports a file that cannot be formatted. The others still are.
func (j *formatJob) note(path string, err error) {
	if err == nil {
		return
	}
	var pathError *fs.PathError
	if errors.As(err, &pathError) {
		err = pathError.Err
	}
	j.status = reportError(j.cmd.ErrOrStderr(), fmt.Errorf("%s: %w", path, err))
}

func (j *formatJob) formatPath(path string) {
	if absolute, err := filepath.Abs(path); err == nil && path != "-" {
		if err := refuseConfig(absolute); err != nil {
			j.status = reportError(j.cmd.ErrOrStderr(), err)
			return
		}
	}
	if info, err := os.Stat(path); path == "-" || err != nil || !info.IsDir() {
		j.note(path, j.formatFile(path))
		return
	}
	found, err := suite.MaudeFiles(path)
	j.note(path, err)
	for _, file := range found {
		j.note(displayPath(file), j.formatFile(displayPath(file)))
	}
}

// read reads no more of a file than it takes to see that it is too large.
func (j *formatJob) read(path string) ([]byte, error) {
	input := j.cmd.InOrStdin()
	if path != "-" {
		file, err := os.Open(path)
		if err != nil {
			return nil, err
		}
		defer func() { _ = file.Close() }()
		input = file
	}
	return io.ReadAll(io.LimitReader(input, syntax.MaxFileSize+1))
}

// parseInModules parses a text with the help of its modules' own syntax, in which
// a line that starts with a keyword may go on with a term.
func (j *formatJob) parseInModules(path, text string) *syntax.File {
	session := newSession()
	defer session.Close()
	if absolute, err := filepath.Abs(path); err == nil {
		files := analysis.Overlay{Buffers: map[string]string{absolute: text}, Base: analysis.Disk{}}
		if snapshot, err := session.Analyze(j.cmd.Context(), files, absolute); err == nil && snapshot.Root().Text == text {
			return snapshot.Root().Syntax
		}
	}
	return syntax.Parse(text)
}

func (j *formatJob) formatFile(path string) error {
	original, err := j.read(path)
	if err != nil {
		return err
	}
	text, err := syntax.Decode(original)
	if err != nil {
		return err
	}
	edits, err := syntax.Format(syntax.Parse(text), j.options)
	if errors.Is(err, syntax.ErrUnformattable) {
		edits, err = syntax.Format(j.parseInModules(path, text), j.options)
	}
	if err != nil {
		return err
	}
	text = syntax.Apply(text, edits)
	if j.list && len(edits) > 0 {
		fmt.Fprintln(j.cmd.OutOrStdout(), path)
		if !j.write {
			j.status = max(j.status, exitFailed)
		}
	}
	switch {
	case j.write && path != "-" && len(edits) > 0:
		return rewriteFile(path, text, original)
	case j.list || j.write && path != "-":
		return nil
	}
	_, err = io.WriteString(j.cmd.OutOrStdout(), text)
	return err
}

// rewriteFile replaces a file in one step, so that a full disk loses nothing. It
// keeps the encoding, the permissions and any symbolic link.
func rewriteFile(path, text string, original []byte) error {
	data, err := syntax.Encode(text, original)
	if err != nil {
		return err
	}
	if path, err = filepath.EvalSymlinks(path); err != nil {
		return err
	}
	info, err := os.Stat(path)
	if err != nil {
		return err
	}
	if info.Mode().Perm()&0o200 == 0 {
		return fs.ErrPermission
	}
	temporary, err := os.CreateTemp(filepath.Dir(path), ".maudelens-*")
	if err != nil {
		return err
	}
	defer func() { _ = os.Remove(temporary.Name()) }()
	_, err = temporary.Write(data)
	if err = errors.Join(err, temporary.Chmod(info.Mode().Perm()), temporary.Close()); err != nil {
		return err
	}
	return os.Rename(temporary.Name(), path)
}
