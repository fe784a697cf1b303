// Package shard divides numbered pieces of work among independent processes.
//
// A text such as "2/8", or the environment of a job scheduler, goes in. Out comes
// which pieces this process takes. The shards of one count take every piece exactly once.
package shard

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// A Shard is one of Count shares, numbered from 1. The zero value is all of the work.
type Shard struct{ Index, Count int }

const mostShards = 1 << 20

// Parse reads "I/N". I counts from 1, and 0 is another name for N, so that a
// scheduler that counts from 0 covers all shards too. The empty text is all of the work.
func Parse(text string) (Shard, error) {
	if text == "" {
		return Shard{}, nil
	}
	before, after, _ := strings.Cut(text, "/")
	index, indexErr := strconv.Atoi(before)
	count, countErr := strconv.Atoi(after)
	switch {
	case indexErr != nil || countErr != nil || index < 0:
		return Shard{}, errors.New("give a shard and the number of shards, such as 2/8")
	case count < 1 || count > mostShards:
		return Shard{}, fmt.Errorf("the number of shards is from 1 to %d", mostShards)
	case index > count:
		return Shard{}, fmt.Errorf("there is no shard %d among %d", index, count)
	case index == 0:
		index = count
	}
	return Shard{index, count}, nil
}

// String returns what Parse reads.
func (s Shard) String() string {
	if s.Count == 0 {
		return ""
	}
	return fmt.Sprintf("%d/%d", s.Index, s.Count)
}

// Nth returns the number of the shard's k-th piece. Both count from 0.
func (s Shard) Nth(k int64) int64 {
	if s.Count == 0 {
		return k
	}
	return k*int64(s.Count) + int64(s.Index-1)
}

// Has reports whether a piece, counted from 0, is the shard's.
func (s Shard) Has(piece int64) bool {
	return s.Count == 0 || piece%int64(s.Count) == int64(s.Index-1)
}

// Share returns how many of the first pieces are the shard's.
func (s Shard) Share(pieces int64) int64 {
	if s.Count == 0 {
		return pieces
	}
	share := pieces / int64(s.Count)
	if pieces%int64(s.Count) >= int64(s.Index) {
		share++
	}
	return share
}

// Missing returns the shards that would complete some, which all have one count.
func Missing(present []Shard) []Shard {
	if len(present) == 0 {
		return nil
	}
	count := present[0].Count
	all := make([]Shard, count)
	for i := range all {
		all[i] = Shard{i + 1, count}
	}
	for _, s := range present {
		all[s.Index-1] = Shard{}
	}
	return slices.DeleteFunc(all, func(s Shard) bool { return s.Count == 0 })
}

// Describe words shards of one count that are in order, as in "2, 5-7 of 8".
func Describe(shards []Shard) string {
	var ranges []string
	for from, i := 0, 0; i < len(shards); i++ {
		if i+1 < len(shards) && shards[i+1].Index == shards[i].Index+1 {
			continue
		}
		text := strconv.Itoa(shards[from].Index)
		if i > from {
			text += "-" + strconv.Itoa(shards[i].Index)
		}
		ranges, from = append(ranges, text), i+1
	}
	return fmt.Sprintf("%s of %d", strings.Join(ranges, ", "), shards[0].Count)
}
