package strategy

import (
	"slices"
	"sync"
	"testing"
)

func TestControlsAreInternedOnce(t *testing.T) {
	const records = 20000
	record := func(i int) []uint32 {
		return append([]uint32{uint32(i % 7), uint32(i), 0}, make([]uint32, i%7)...)
	}
	table, controls := newControlTable(), make([][]control, 3)
	var group sync.WaitGroup
	for g := range controls {
		group.Go(func() {
			for i := range records {
				controls[g] = append(controls[g], table.intern(record(i)))
			}
		})
	}
	group.Wait()
	stored := 0
	for i := range table.shards {
		stored += table.shards[i].count
	}
	if !slices.Equal(controls[0], controls[1]) || !slices.Equal(controls[0], controls[2]) || stored != records {
		t.Fatalf("goroutines disagree, or %d records are stored", stored)
	}
	for i, c := range controls[0] {
		if want := record(i); !slices.Equal(table.record(c)[:len(want)], want) {
			t.Fatalf("record %d has changed", i)
		}
	}
}
