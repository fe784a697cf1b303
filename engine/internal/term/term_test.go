package term

import (
	"cmp"
	"flag"
	"math"
	"math/big"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"

	"pgregory.net/rapid"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/fixture"
	"maudelens/engine/internal/mode"
)

// TestMain fixes the seed. Flags on the command line still override it.
func TestMain(m *testing.M) {
	if flag.Set("rapid.seed", "1") != nil || flag.Set("rapid.checks", "500") != nil || flag.Set("rapid.nofailfile", "true") != nil {
		os.Exit(2)
	}
	os.Exit(m.Run())
}

const signature = `
fmod SIGNATURE is
  protecting INT + QID + FLOAT .
  sorts Elt Some Any .
  subsorts Elt < Some < Any .
  ops a b : -> Elt .
  ops c e : -> Any .
  op number : Int -> Elt .
  op free : Any Any -> Elt .
  op up : Any -> Elt [iter] .
  op pair : Any Any -> Any [comm idem] .
  op list : Any Any -> Any [assoc id: e] .
  op list : Some Some -> Some [ditto] .
  op bag : Any Any -> Any [assoc comm id: e] .
  op bag : Some Any -> Some [ditto] .
  op left : Any Any -> Any [assoc left id: e] .
endfm`

func newHeap(t *testing.T) (fixture.Source, *Heap) {
	source := fixture.Load(t, signature)
	store, err := NewStore(source.Module.Signature, Traits{})
	if err != nil {
		t.Fatal(err)
	}
	h := store.NewHeap()
	return source, &h
}

func (h *Heap) named(name string, args ...Term) Term {
	return h.Make(h.Store.Signature.OpsByName[name][0], args...)
}

// draw builds a random term, with kept and transient parts and with views.
func (h *Heap) draw(t *rapid.T, depth int) Term {
	name := rapid.SampledFrom([]string{"a", "b", "c", "e", "up", "free", "pair", "list", "bag", "left"}[:min(4+6*depth, 10)]).Draw(t, "op")
	op := h.Store.Signature.OpsByName[name][0]
	args := make([]Term, len(op.Domain))
	if op.Flags.Has(theory.Assoc) {
		args = make([]Term, rapid.IntRange(2, 7).Draw(t, "length"))
	}
	for i := range args {
		args[i] = h.draw(t, depth-1)
	}
	made := h.Make(op, args...)
	switch n := h.Node(made).Len(); rapid.IntRange(0, 3).Draw(t, "form") {
	case 0:
		return h.Keep(made)
	case 1:
		if n > 2 {
			return h.Slice(made, 1, n)
		}
	}
	return made
}

func TestCanonicalForms(t *testing.T) {
	source, h := newHeap(t)
	for text, want := range map[string]string{
		"bag(b, bag(e, bag(a, b)))":        "bag(a, bag(b, b))",
		"list(list(b, e), list(a, e))":     "list(b, a)",
		"list(e, e)":                       "e",
		"left(left(e, a), left(e, e))":     "left(a, e)",
		"pair(pair(b, a), pair(a, b))":     "pair(a, b)",
		"up(up^3(up(a)))":                  "up^5(a)",
		"up(up^9223372036854775807(a))":    "up^9223372036854775808(a)",
		"number(s s 2147483646)":           "number(2147483648)",
		"bag(free(a, a), bag(up(a), c))":   "bag(c, bag(up(a), free(a, a)))",
		"bag(number(10), number(s s s 0))": "bag(number(3), number(10))",
	} {
		if got := h.Import(source.Term(text)); h.Keep(got) != h.Keep(h.Import(source.Term(want))) {
			t.Errorf("%s: got %s", text, fixture.Show(source.Module, h.Export(got)))
		}
	}
}

func TestLiterals(t *testing.T) {
	source, h := newHeap(t)
	kind := func(text string) *theory.Kind { return source.Term(text).Sort.Kind }
	for _, text := range []string{"", "x", "four", "a\x00b", strings.Repeat("long ", 300000)} {
		made := h.MakeText(kind(`""`).String, text)
		if h.Text(made) != text || h.Text(h.Keep(made)) != text || (h.Sort(made).Name == "Char") != (len(text) == 1) {
			t.Errorf("the string of %d bytes changed, or has the sort %s", len(text), h.Sort(made))
		}
	}
	float := kind("1.0").Float
	if h.Keep(h.MakeFloat(float, math.Copysign(0, -1))) != h.Keep(h.MakeFloat(float, 0)) || h.Sort(h.MakeFloat(float, math.Inf(1))).Name != "Float" {
		t.Error("the zeros differ, or infinity is finite")
	}
	for _, shift := range []uint{0, 31, 32, 63, 64, 200} {
		for _, offset := range []int64{-1, 0, 1} {
			n := new(big.Int).Lsh(big.NewInt(1), shift)
			for _, value := range []*big.Int{n.Add(n, big.NewInt(offset)), new(big.Int).Neg(n)} {
				made := h.MakeInt(kind("0"), value)
				if h.Int(made).Cmp(value) != 0 || h.Keep(made) != h.Keep(h.Import(source.Term(value.String()))) {
					t.Errorf("%s became %s", value, h.Int(made))
				}
			}
		}
	}
}

func TestOrderEqualityAndInterningAgree(t *testing.T) {
	_, h := newHeap(t)
	rapid.Check(t, func(t *rapid.T) {
		defer h.Release(h.Mark())
		terms := []Term{h.draw(t, 2), h.draw(t, 1), h.draw(t, 1), h.draw(t, 1)}
		slices.SortFunc(terms, h.Compare)
		for i, a := range terms {
			for _, b := range terms[i:] {
				order, equal := h.Compare(a, b), h.Equal(a, b)
				if order > 0 || equal != (order == 0) || equal != (h.Keep(a) == h.Keep(b)) ||
					cmp.Compare(h.Compare(h.Keep(b), a), 0) != -cmp.Compare(order, 0) {
					t.Fatalf("the order is %d, and equality %t", order, equal)
				}
			}
		}
	})
}

func TestSortsAndExportAgreeWithTheory(t *testing.T) {
	_, h := newHeap(t)
	rapid.Check(t, func(t *rapid.T) {
		defer h.Release(h.Mark())
		made := h.draw(t, 3)
		if n := h.Node(made).Len(); n > 0 {
			index, arg := rapid.IntRange(0, n-1).Draw(t, "index"), h.draw(t, 1)
			args := slices.Clone(h.Args(made))
			args[index] = arg
			if want := h.Rebuild(made, args); !h.Equal(h.ReplaceArg(made, index, arg), want) {
				t.Fatal("ReplaceArg differs from Rebuild")
			}
		}
		exported := h.Export(made)
		exported.Walk(func(sub *theory.Term) bool {
			var sorts []*theory.Sort
			for _, arg := range sub.Args {
				sorts = append(sorts, arg.Sort)
			}
			if want := sub.Op.LeastSort(sorts...); sub.Sort != want {
				t.Fatalf("%s has the sort %s, want %s", sub.Op.Name, sub.Sort, want)
			}
			return true
		})
		if !h.Equal(h.Import(exported), made) {
			t.Fatal("the term changed on its way out and in")
		}
	})
}

func TestCompactionKeepsRootsAndOlderTerms(t *testing.T) {
	_, h := newHeap(t)
	rapid.Check(t, func(t *rapid.T) {
		defer h.Release(h.Mark())
		older := h.draw(t, 2)
		mark := h.Mark()
		shared := h.draw(t, 3)
		h.draw(t, 2)
		roots := []Term{h.named("free", shared, older), shared, older, h.draw(t, 2)}
		var want []*theory.Term
		for _, root := range roots {
			want = append(want, h.Export(root))
		}
		before := h.Mark()
		if h.evacuate(mark, roots); h.Mark() > before {
			t.Fatal("the heap grew")
		}
		for i, root := range roots {
			if h.Keep(h.Import(want[i])) != h.Keep(root) {
				t.Fatalf("root %d changed", i)
			}
		}
	})
}

func TestSharedSubtermsAreInternedOnce(t *testing.T) {
	_, h := newHeap(t)
	tower := h.named("a")
	for range 200 {
		tower = h.named("free", tower, tower)
	}
	if kept := h.Keep(tower); h.Args(kept)[0] != h.Args(kept)[1] || h.Export(kept).Op.Name != "free" {
		t.Error("the halves differ")
	}
}

func TestConcurrentInterning(t *testing.T) {
	source, first := newHeap(t)
	kind := source.Term("0").Sort.Kind
	var kept [4][20000]Term
	var group sync.WaitGroup
	for i := range kept {
		group.Go(func() {
			h := first.Store.NewHeap()
			for n := range kept[i] {
				kept[i][n] = h.Keep(h.named("list", h.named("number", h.MakeInt64(kind, int64(n))), h.named("a")))
				h.Release(0)
			}
		})
	}
	group.Wait()
	for i := range kept {
		if kept[i] != kept[0] {
			t.Fatal("two goroutines got different handles for one term")
		}
	}
	for n, list := range kept[0] {
		if got, _ := first.Int64(first.Args(first.Args(list)[0])[0]); got != int64(n) {
			t.Fatalf("got %d, want %d", got, n)
		}
	}
}

// TestGrowingLists keeps several versions of a long list or bag, some of them
// across a release or a compaction, beside plain slices of what each should hold.
func TestGrowingLists(t *testing.T) {
	source, h := newHeap(t)
	kind := source.Term("0").Sort.Kind
	type version struct {
		Term
		numbers []int64
	}
	build := func(op string, numbers []int64) Term {
		args := make([]Term, len(numbers))
		for i, n := range numbers {
			args[i] = h.named("number", h.MakeInt64(kind, n))
		}
		return h.named(op, args...)
	}
	rapid.Check(t, func(t *rapid.T) {
		defer h.Release(h.Mark())
		op, numbers := rapid.SampledFrom([]string{"list", "bag"}).Draw(t, "op"), make([]int64, 2*mode.Fast().MinBuffered)
		for i := range numbers {
			numbers[i] = int64(1000 + i)
		}
		versions, marks, counts := []version{{build(op, numbers), numbers}}, []Mark{}, []int{}
		for range 30 {
			v, last := versions[len(versions)-1-rapid.IntRange(0, min(1, len(versions)-1)).Draw(t, "age")], len(marks)-1
			switch action := rapid.IntRange(0, 6).Draw(t, "action"); {
			case action < 2:
				n := v.numbers[0] - int64(action)
				versions = append(versions, version{h.named(op, build(op, []int64{n}), v.Term), append([]int64{n}, v.numbers...)})
			case action == 2:
				n := v.numbers[len(v.numbers)-1] + 1
				versions = append(versions, version{h.named(op, v.Term, build(op, []int64{n})), append(slices.Clip(v.numbers), n)})
			case action == 3:
				versions = append(versions, version{h.Slice(v.Term, 1, len(v.numbers)), v.numbers[1:]})
			case action == 4 || last < 0:
				marks, counts = append(marks, h.Mark()), append(counts, len(versions))
			case action == 5:
				h.Release(marks[last])
				versions, marks, counts = versions[:counts[last]], marks[:last], counts[:last]
			default:
				root := []Term{v.Term}
				h.evacuate(marks[last], root)
				versions, marks, counts = append(versions[:counts[last]], version{root[0], v.numbers}), marks[:last], counts[:last]
			}
		}
		for _, v := range versions {
			repeats := len(slices.Compact(slices.Clone(v.numbers))) < len(v.numbers)
			if !h.Equal(v.Term, build(op, v.numbers)) || repeats && h.Node(v.Term).Distinct() {
				t.Fatalf("the version with %v changed", v.numbers)
			}
		}
	})
}
