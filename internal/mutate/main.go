// Command mutate shows that the comparison with the plain mode notices faults.
//
// It applies each change of mutations.txtar by itself, through an overlay that
// leaves the files alone, and expects the test to fail. Run it from the root of
// the module: go run ./internal/mutate [WORD...]. Words select mutations by name.
package main

import (
	"context"
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/tools/txtar"
)

//go:embed mutations.txtar
var archive []byte

// A mutation replaces the one occurrence of a text in a file.
type mutation struct{ name, path, from, to string }

func main() {
	if err := run(context.Background(), os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "mutate:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, words []string) error {
	folder, err := os.MkdirTemp("", "mutate")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(folder) }()
	if output, err := test(ctx); err != nil {
		return fmt.Errorf("the test fails without any mutation:\n%s", output)
	}
	var faults []error
	for _, file := range txtar.Parse(archive).Files {
		m := parse(file)
		if len(words) > 0 && !slices.ContainsFunc(words, func(word string) bool { return strings.Contains(m.name, word) }) {
			continue
		}
		if seed, err := m.kill(ctx, folder); err != nil {
			faults = append(faults, fmt.Errorf("%s: %w", m.name, err))
			fmt.Printf("%-20s %s\n", "NOT KILLED", m.name)
		} else {
			fmt.Printf("%-20s %s\n", "killed by "+seed, m.name)
		}
	}
	return errors.Join(faults...)
}

func parse(file txtar.File) mutation {
	path, name, _ := strings.Cut(file.Name, ": ")
	from, to, _ := strings.Cut(strings.TrimSpace(string(file.Data)), "\n=>\n")
	return mutation{name, filepath.Join("engine", "internal", path), from, to}
}

func test(ctx context.Context, flags ...string) ([]byte, error) {
	args := slices.Concat([]string{"test", "-vet=off", "-failfast", "-run=^TestShortcutsAgree"}, flags, []string{"./engine/internal/mode"})
	return exec.CommandContext(ctx, "go", args...).CombinedOutput()
}

// failedSeed tells a failure of the test from one of the build.
var failedSeed = regexp.MustCompile(`--- FAIL: \S+/(\S+)`)

// kill returns the seed or the case at which the test fails.
func (m mutation) kill(ctx context.Context, folder string) (string, error) {
	source, err := os.ReadFile(m.path)
	if err != nil {
		return "", err
	}
	if count := strings.Count(string(source), m.from); count != 1 {
		return "", fmt.Errorf("its text occurs %d times in %s; bring mutations.txtar up to date", count, m.path)
	}
	mutant, overlay := filepath.Join(folder, "mutant.go"), filepath.Join(folder, "overlay.json")
	replacement, err := json.Marshal(map[string]any{"Replace": map[string]string{m.path: mutant}})
	if err = errors.Join(err,
		os.WriteFile(mutant, []byte(strings.Replace(string(source), m.from, m.to, 1)), 0o600),
		os.WriteFile(overlay, replacement, 0o600),
	); err != nil {
		return "", err
	}
	output, err := test(ctx, "-overlay="+overlay)
	if err == nil {
		return "", errors.New("the test passes")
	}
	seed := failedSeed.FindSubmatch(output)
	if seed == nil {
		return "", fmt.Errorf("the test did not run to a failure:\n%s", output)
	}
	return string(seed[1]), nil
}
