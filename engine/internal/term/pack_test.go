package term_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"maudelens/engine/internal/fixture"
	"maudelens/engine/internal/mode"
	"maudelens/engine/internal/term"
)

const rows = `fmod ROW is
  protecting NAT .
  sort Row .
  subsort Nat < Row .
  op __ : Row Row -> Row [assoc] .
endfm`

// keepRows keeps rows that differ in a few places, checks each, and returns the size of the store.
func keepRows(t *testing.T, m mode.Mode, count int) int64 {
	t.Helper()
	source := fixture.Load(t, rows)
	store, err := term.NewStore(source.Module.Signature, term.Traits{Mode: &m})
	if err != nil {
		t.Fatal(err)
	}
	h, op, r := store.NewHeap(), source.Term("1 2").Op, rand.New(rand.NewPCG(1, 2))
	row := slices.Repeat([]term.Term{term.FromSmall(0)}, 60)
	kept := map[term.Term][]term.Term{}
	for range count {
		row[r.IntN(len(row)/4)*4] = term.FromSmall(r.Uint64N(3))
		mark := h.Mark()
		list := h.Keep(h.Make(op, row...))
		if known := kept[list]; known != nil && !slices.Equal(known, row) || h.Keep(h.Make(op, row...)) != list {
			t.Fatalf("%v is not interned once", row)
		}
		kept[list] = slices.Clone(row)
		if inner := h.Slice(h.Slice(list, 3, 50), 2, 20); !slices.Equal(h.Args(inner), row[5:23]) {
			t.Fatalf("a part of %v is %v", row, h.Args(inner))
		}
		h.Release(mark)
		h.ReuseArgs()
	}
	for list, want := range kept {
		if !slices.Equal(h.Args(list), want) {
			t.Fatalf("%v has become %v", want, h.Args(list))
		}
	}
	return store.Bytes()
}

func TestPackedListsAreTheSameAndSmaller(t *testing.T) {
	packing := mode.Fast()
	packing.PackAbove = 1 << 17
	if plain, packed := keepRows(t, mode.Plain(), 40_000), keepRows(t, packing, 40_000); 3*packed > plain {
		t.Errorf("packed rows take %d bytes, and others %d", packed, plain)
	}
}

func TestHandlesWithLongerStrides(t *testing.T) {
	// The store starts on the last page of each stride but the longest.
	for _, unused := range []int{1<<11 - 1, 2<<11 - 1} {
		m := mode.Plain()
		m.UnusedPages = unused
		keepRows(t, m, 5000)
	}
}
