package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"
)

const scriptName = "measured.maude"

// A bench holds what every comparison needs.
type bench struct {
	options
	folder string   // a copy of testdata
	binary string   // maudelens
	maude  []string // the command that runs a file in Maude, or nil
}

// A measurement is one run of one tool. The zero value is a tool that did not run.
type measurement struct {
	elapsed time.Duration
	peak    int64 // bytes, or 0 where the system does not say
	output  string
}

// findMaude looks for a Maude with the strategy model checker: the binary that
// $MAUDE names, or else the Python package.
func findMaude(ctx context.Context) []string {
	if binary := os.Getenv("MAUDE"); binary != "" {
		return withDeepStack(binary, "-no-banner", "-no-advise")
	}
	if exec.CommandContext(ctx, "python3", "-c", "import maude").Run() != nil {
		return nil
	}
	return withDeepStack("python3", "-c", "import maude, sys; maude.init(advise=False); maude.load(sys.argv[1])")
}

// compare runs each tool on a problem, and fails unless they agree.
func (b bench) compare(ctx context.Context, p problem) (row, error) {
	r := row{name: p.name}
	if err := os.WriteFile(filepath.Join(b.folder, scriptName), []byte(p.script()), 0o600); err != nil {
		return r, err
	}
	if p.generate != nil {
		if err := os.WriteFile(filepath.Join(b.folder, p.file), []byte(p.generate()), 0o600); err != nil {
			return r, err
		}
	}
	var err error
	if r.ours, err = b.fastest(ctx, append([]string{b.binary}, p.arguments(scriptName, b.workers)...)...); err != nil {
		return r, err
	}
	answer := resultLine.FindString(r.ours.output)
	if p.asCommand() == "" {
		var result struct {
			States  int
			Verdict string
		}
		if err := json.Unmarshal([]byte(r.ours.output), &result); err != nil {
			return r, err
		}
		want := "holds"
		if r.states, answer = result.States, "result Bool: true"; p.violated {
			want, answer = "violated", counterexample
		}
		if result.Verdict != want {
			return r, fmt.Errorf("the verdict is %q, and should be %q", result.Verdict, want)
		}
	}
	if b.maude != nil && !p.large && p.assume == "" {
		if r.maude, err = b.fastest(ctx, append(b.maude, scriptName)...); err != nil {
			return r, err
		}
		// The two tools need not find the same counterexample.
		if theirs := resultLine.FindString(colours.ReplaceAllString(r.maude.output, "")); answer == "" || theirs != answer && (!p.violated || !strings.HasPrefix(theirs, answer)) {
			return r, fmt.Errorf("we answer %q, and Maude answers %q", answer, theirs)
		}
	}
	r.spin, err = b.runSpin(ctx, p)
	return r, err
}

const counterexample = "result ModelCheckResult: counterexample"

// Maude follows a format attribute even when its output is no terminal.
var colours = regexp.MustCompile("\x1b\\[[0-9;]*m")

var resultLine = regexp.MustCompile(`(?m)^result [^\r\n]*`)

// runSpin times Spin's verifier alone, without generating and compiling it.
func (b bench) runSpin(ctx context.Context, p problem) (measurement, error) {
	if _, absent := exec.LookPath("spin"); absent != nil || p.spin == nil {
		return measurement{}, nil
	}
	verifier := filepath.Join(b.folder, "pan.exe")
	compile, verify := []string{"cc", "-O2", "-o", verifier, "pan.c"}, []string{verifier, "-n"}
	if p.spin.safety {
		compile = append(compile, "-DSAFETY")
	} else {
		verify = append(verify, "-a")
	}
	for _, step := range [][]string{{"spin", "-DN=" + strconv.Itoa(p.spin.size), "-a", p.spin.file}, compile} {
		if _, err := b.measure(ctx, step...); err != nil {
			return measurement{}, err
		}
	}
	m, err := b.fastest(ctx, verify...)
	if err == nil && !strings.Contains(m.output, "errors: 0") {
		err = fmt.Errorf("the verifier does not confirm the property:\n%s", m.output)
	}
	return m, err
}

func (b bench) fastest(ctx context.Context, argv ...string) (measurement, error) {
	var best measurement
	for range max(b.runs, 1) {
		m, err := b.measure(ctx, argv...)
		if err != nil {
			return m, err
		}
		if best.elapsed == 0 || m.elapsed < best.elapsed {
			best = m
		}
	}
	return best, nil
}

func (b bench) measure(ctx context.Context, argv ...string) (measurement, error) {
	ctx, cancel := context.WithTimeout(ctx, b.timeout)
	defer cancel()
	var stdout, stderr strings.Builder
	cmd := exec.CommandContext(ctx, argv[0], argv[1:]...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = b.folder, &stdout, &stderr
	start := time.Now()
	// A violation has the exit status 1, and its caller looks at the verdict.
	if err := cmd.Run(); err != nil && (cmd.ProcessState.ExitCode() != 1 || !strings.Contains(stdout.String(), `"violated"`)) {
		return measurement{}, fmt.Errorf("%s: %w\n%s", strings.Join(argv, " "), errors.Join(err, ctx.Err()), &stderr)
	}
	return measurement{time.Since(start), peakMemory(cmd.ProcessState), stdout.String()}, nil
}
