package modules

import (
	"maps"
	"sync"
	"weak"

	"maudelens/analysis/theory"
)

// A Cache remembers results by the content that they were computed from. It
// holds them weakly, so they last exactly as long as some snapshot uses them.
type Cache struct {
	// Policy must not change after the first use.
	Policy Policy

	// mu guards the tables, and the memos of the scopes that use them.
	// Statements are parsed without it.
	mu       sync.Mutex
	serial   uint64
	shapes   table[shape]
	modules  table[Module]
	views    table[viewShape]
	commands table[parsedCommand]
	meanings table[remembered]
}

// nextID numbers a new result, so that keys can name it.
func (c *Cache) nextID() uint64 {
	c.serial++
	return c.serial
}

type table[T any] struct {
	entries map[key]weak.Pointer[T]
	sweepAt int
}

// find returns the value for a key, or nil.
func (t *table[T]) find(k key) *T { return t.entries[k].Value() }

// get returns the value for a key, which it computes if need be. The
// computation may use the table.
func (t *table[T]) get(k key, compute func() *T) *T {
	if value := t.find(k); value != nil {
		return value
	}
	value := compute()
	if len(t.entries) >= t.sweepAt {
		live := make(map[key]weak.Pointer[T], len(t.entries))
		maps.DeleteFunc(t.entries, func(_ key, p weak.Pointer[T]) bool { return p.Value() == nil })
		maps.Copy(live, t.entries)
		t.entries, t.sweepAt = live, 2*len(live)+64
	}
	t.entries[k] = weak.Make(value)
	return value
}

// A key is a hash that is the same in every process.
type key uint64

func newKey(domain string) key { return key(14695981039346656037).text(domain) }

func (k key) number(n uint64) key {
	x := (uint64(k)<<23 | uint64(k)>>41) + 0x9e3779b97f4a7c15 ^ n
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return key(x ^ x>>31)
}

func (k key) text(s string) key {
	for i := range len(s) {
		k = (k ^ key(s[i])) * 1099511628211
	}
	return k.number(uint64(len(s)))
}

func (k key) texts(list []string) key {
	for _, s := range list {
		k = k.text(s)
	}
	return k.number(uint64(len(list)))
}

func (k key) flag(set bool) key {
	if set {
		return k.number(1)
	}
	return k.number(0)
}

func (k key) span(s theory.Span) key {
	return k.number(uint64(s.Anchor)).number(uint64(s.Start)<<32 | uint64(uint32(s.End)))
}

func (k key) diagnostics(list []theory.Diagnostic) key {
	for i := range list {
		d := &list[i]
		k = k.span(d.Span).text(d.Code).text(d.Message).text(d.Help)
		for _, fix := range d.Fixes {
			for _, edit := range fix.Edits {
				k = k.span(edit.Span).text(edit.Text)
			}
		}
	}
	return k.number(uint64(len(list)))
}

func (k key) anchor() theory.Anchor { return theory.Anchor(max(k, 1)) }
