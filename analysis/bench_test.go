package analysis_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"maudelens/analysis"
)

// generated returns a specification of about 40 lines for each module. Like
// most, it is a series of short chains of imports.
func generated(modules int) string {
	var b strings.Builder
	for m := range modules {
		fmt.Fprintf(&b, "mod M%d is\n  protecting LIST{Nat} .\n", m)
		if m%5 > 0 {
			fmt.Fprintf(&b, "  protecting M%d .\n", m-1)
		}
		fmt.Fprintf(&b, "  sort S%d .\n  op <_|_> : Nat List{Nat} -> S%[1]d [ctor] .\n  vars M N : Nat .\n  var L : List{Nat} .\n", m)
		for f := range 8 {
			fmt.Fprintf(&b, `  op f%d-%d : List{Nat} Nat -> Nat .
  eq f%[1]d-%[2]d(nil, N) = N + %[2]d .
  ceq f%[1]d-%[2]d(M L, N) = f%[1]d-%[2]d(L, N * M + size(L)) if M > N and M rem 2 == 0 .
  rl [r%[2]d] : < N | M L > => < f%[1]d-%[2]d(L, N) | L > .
`, m, f)
		}
		b.WriteString("endm\n")
	}
	return b.String()
}

// subject returns the file that MAUDELENS_BENCH names, or else one of 2,000 lines.
func subject(b *testing.B) (path, text string) {
	b.Helper()
	path = os.Getenv("MAUDELENS_BENCH")
	if path == "" {
		return filepath.FromSlash("/generated.maude"), generated(50)
	}
	data, err := os.ReadFile(path)
	if err != nil {
		b.Fatal(err)
	}
	return path, string(data)
}

func analyzeText(b *testing.B, session *analysis.Session, path, text string) {
	b.Helper()
	files := analysis.Overlay{Buffers: map[string]string{path: text}, Base: analysis.Disk{}}
	if _, err := session.Analyze(context.Background(), files, path); err != nil {
		b.Fatal(err)
	}
}

func cold(b *testing.B, path, text string) {
	b.Helper()
	for b.Loop() {
		session := analysis.NewSession()
		session.Partial, session.Unedited = true, true
		analyzeText(b, session, path, text)
		session.Close()
	}
}

func BenchmarkColdLint(b *testing.B) {
	path, text := subject(b)
	cold(b, path, text)
}

// BenchmarkScaling analyses the subject, and then ten copies of it in one file.
func BenchmarkScaling(b *testing.B) {
	path, text := subject(b)
	text, _, _ = strings.Cut(text, "\neof")
	for _, copies := range []int{1, 10} {
		b.Run(fmt.Sprint(copies), func(b *testing.B) { cold(b, path, strings.Repeat(text+"\n", copies)) })
	}
}

// BenchmarkKeystroke types a space into each equation in turn.
func BenchmarkKeystroke(b *testing.B) {
	path, text := subject(b)
	places := regexp.MustCompile(`(?m)^\s*c?eq `).FindAllStringIndex(text, -1)
	session := analysis.NewSession()
	defer session.Close()
	session.Partial = true
	analyzeText(b, session, path, text)
	var times []time.Duration
	for b.Loop() {
		at := places[len(times)*7%len(places)][1]
		edited := text[:at] + " " + text[at:]
		start := time.Now()
		analyzeText(b, session, path, edited)
		times = append(times, time.Since(start))
		b.StopTimer()
		analyzeText(b, session, path, text)
		b.StartTimer()
	}
	slices.Sort(times)
	b.ReportMetric(times[len(times)*95/100].Seconds()*1000, "p95-ms")
}
