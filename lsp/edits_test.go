package lsp

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"maudelens/internal/present"
	"maudelens/syntax"
)

// samples returns the URIs of our examples, or of the files under $MAUDELENS_SAMPLES.
func samples(t testing.TB) (uris []string) {
	folder := os.Getenv("MAUDELENS_SAMPLES")
	if folder == "" {
		folder = filepath.Join("..", "testdata")
	}
	folder, _ = filepath.Abs(folder)
	for _, path := range newIndex(nil).maudeFiles(folder) {
		uris = append(uris, string(uri.File(path)))
	}
	if len(uris) == 0 {
		t.Fatalf("there are no Maude files under %s", folder)
	}
	return uris
}

// openDecoded opens a file as an editor would, whatever its encoding.
func (e *editor) openDecoded(name string) {
	text, err := syntax.Decode([]byte(e.text(name)))
	if err != nil {
		e.t.Skip(err)
	}
	e.openText(name, text)
}

var insertions = []string{".", " . ", "(", ")", "\n", "*** ", "endm", "eq ", "ψ", "\"", "[", " sort Extra . ", "eof\n", "_"}

// editAtRandom deletes, replaces or inserts some text, and returns what undoes it.
func (e *editor) editAtRandom(name string, random *rand.Rand) (undo func()) {
	m := newMapper(e.text(name), encodingUTF16)
	tokens := append(syntax.Tokenize(m.text), syntax.Token{})
	pick := func() syntax.Token { return tokens[random.IntN(len(tokens))] }
	at, text := pick().Range, ""
	switch random.IntN(5) {
	case 0:
		text = pick().Text
	case 1:
		at.End, text = at.Start, insertions[random.IntN(len(insertions))]
	case 2:
		at = m.lines.Range(m.lines.Line(at.Start))
	case 3:
		at = syntax.Range{Start: m.lines.Range(m.lines.Line(at.Start)).Start}
		at.End, text = at.Start, m.lines.Text(m.lines.Line(pick().Start))+"\n"
	}
	e.change(name, m.rangeOf(at), text)
	return func() {
		inserted := syntax.Range{Start: at.Start, End: at.Start + int32(len(text))}
		e.change(name, newMapper(e.text(name), encodingUTF16).rangeOf(inserted), m.text[at.Start:at.End])
	}
}

func (e *editor) compareWithFreshOpen(t *testing.T, name string) {
	t.Helper()
	got := e.diagnosed(name)
	t.Run("fresh", func(t *testing.T) {
		fresh := start(t, nil)
		fresh.openText(name, e.text(name))
		if want := fresh.diagnosed(name); show(got) != show(want) || len(withCode(got, codeUnreadable)) > 0 {
			t.Fatalf("after edits:\n%s\nfreshly opened:\n%s\ntext:\n%s", show(got), show(want), present.Shorten(e.text(name), 5000))
		}
	})
}

func editAndCompare(t *testing.T, name string, seed uint64, rounds int) {
	e, random := start(t, nil), rand.New(rand.NewPCG(seed, 1))
	e.openDecoded(name)
	for range rounds {
		for range 4 {
			undo := e.editAtRandom(name, random)
			if e.diagnosed(name); random.IntN(2) == 0 {
				undo()
			}
		}
		e.compareWithFreshOpen(t, name)
	}
}

func TestEditsEqualAFreshOpen(t *testing.T) {
	for _, name := range samples(t) {
		t.Run(uri.Basename(uri.URI(name)), func(t *testing.T) { editAndCompare(t, name, 1, 4) })
	}
}

func FuzzEdits(f *testing.F) {
	names := samples(f)
	f.Add(uint(0), uint64(2))
	f.Fuzz(func(t *testing.T, file uint, seed uint64) { editAndCompare(t, names[file%uint(len(names))], seed, 2) })
}

// generated returns a specification of about that many lines, in modules of a hundred.
func generated(lines int) string {
	var text strings.Builder
	for module := range lines / 100 {
		fmt.Fprintf(&text, "fmod M%d is\n  protecting LIST{Nat} .\n  vars N M : Nat .\n  var L : List{Nat} .\n", module)
		for op := range 32 {
			fmt.Fprintf(&text, "  op f%d : List{Nat} -> Nat .\n  eq f%[1]d(nil) = %[1]d .\n  eq f%[1]d(N L) = if N > %[1]d then N + f%[1]d(L) else 2 * N fi .\n", op)
		}
		text.WriteString("endfm\n")
	}
	return text.String()
}

// A typist edits the equations of a file, a keystroke at a time.
type typist struct {
	*editor
	name   string
	places []protocol.Position // just after the = of each equation
	count  int
}

func newTypist(t testing.TB, name, text string) *typist {
	y := &typist{editor: start(t, nil), name: name}
	if text == "" {
		y.openDecoded(name)
	} else {
		y.openText(name, text)
	}
	y.diagnosed(name)
	m, inEquation := newMapper(y.text(name), encodingUTF16), false
	for _, token := range syntax.Tokenize(m.text) {
		if inEquation && token.Text == "=" {
			y.places = append(y.places, m.position(token.End+1))
		}
		inEquation = token.Text == "eq" || inEquation && token.Text != "="
	}
	return y
}

// keystroke types a letter that spoils an equation, or deletes it again.
func (y *typist) keystroke() protocol.Position {
	at := y.places[y.count/2*7919%len(y.places)]
	if y.count++; y.count%2 == 1 {
		y.change(y.name, protocol.Range{Start: at, End: at}, string(rune('α'+y.count/2%24)))
	} else {
		y.change(y.name, protocol.Range{Start: at, End: protocol.Position{Line: at.Line, Character: at.Character + 1}}, "")
	}
	return at
}

func (y *typist) heapAfter(keystrokes int) float64 {
	for range keystrokes {
		y.keystroke()
		y.diagnosed(y.name)
	}
	runtime.GC()
	runtime.GC()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc-uint64(len(ballast()))) / (1 << 20)
}

func TestMemoryIsFlatOverEdits(t *testing.T) {
	y := newTypist(t, "long.maude", generated(200))
	if before, after := y.heapAfter(100), y.heapAfter(1500); after > before+1 {
		t.Errorf("the heap grew from %.1f MB to %.1f MB", before, after)
	}
}

// onFiles runs a benchmark on two generated files, and on $MAUDELENS_BENCH.
func onFiles(b *testing.B, run func(*testing.B, *typist)) {
	for _, lines := range []int{2000, 20000} {
		b.Run(fmt.Sprint(lines, "-lines"), func(b *testing.B) { run(b, newTypist(b, "long.maude", generated(lines))) })
	}
	if path := os.Getenv("MAUDELENS_BENCH"); path != "" {
		b.Run(filepath.Base(path), func(b *testing.B) { run(b, newTypist(b, string(uri.File(path)), "")) })
	}
}

// measure times what follows each keystroke, and reports percentiles.
func measure(b *testing.B, y *typist, wait func(at protocol.Position)) {
	var times []time.Duration
	for b.Loop() {
		start := time.Now()
		wait(y.keystroke())
		times = append(times, time.Since(start))
	}
	slices.Sort(times)
	b.ReportMetric(times[len(times)/2].Seconds()*1000, "p50-ms")
	b.ReportMetric(times[len(times)*95/100].Seconds()*1000, "p95-ms")
}

func BenchmarkKeystrokeToDiagnostics(b *testing.B) {
	onFiles(b, func(b *testing.B, y *typist) { measure(b, y, func(protocol.Position) { y.diagnosed(y.name) }) })
}

func benchmarkRequest(b *testing.B, method string) {
	onFiles(b, func(b *testing.B, y *typist) {
		measure(b, y, func(at protocol.Position) {
			params := y.document(y.name)
			params["position"] = at
			ask[protocol.LSPAny](y.editor, method, params)
		})
	})
}

func BenchmarkKeystrokeToHover(b *testing.B) { benchmarkRequest(b, protocol.MethodTextDocumentHover) }

func BenchmarkKeystrokeToCompletion(b *testing.B) {
	benchmarkRequest(b, protocol.MethodTextDocumentCompletion)
}

func BenchmarkKeystrokeToLenses(b *testing.B) {
	benchmarkRequest(b, protocol.MethodTextDocumentCodeLens)
}

func BenchmarkMemoryOverTenThousandEdits(b *testing.B) {
	onFiles(b, func(b *testing.B, y *typist) {
		b.ReportMetric(y.heapAfter(100), "MB-at-first")
		b.ReportMetric(y.heapAfter(10_000), "MB-at-last")
	})
}
