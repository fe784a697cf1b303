package modules

import (
	"hash/maphash"
	"iter"
)

// A trie is a persistent hash map. A copy that is made with fork shares all its
// nodes with the original, which must not change afterwards.
type trie[K comparable, V any] struct {
	root *trieNode[K, V]
	// version marks the nodes that this copy has made, and so may change in place.
	// Each copy has a higher one than those that it descends from.
	version int
}

const (
	trieBits   = 3
	trieBucket = 4 // the entries of a leaf, unless their hashes are used up
)

type trieNode[K comparable, V any] struct {
	version  int
	children *[1 << trieBits]*trieNode[K, V] // nil in a leaf
	entries  []trieEntry[K, V]
}

type trieEntry[K comparable, V any] struct {
	hash  uint64
	key   K
	value V
}

var trieSeed = maphash.MakeSeed()

func (t *trie[K, V]) fork() trie[K, V] { return trie[K, V]{t.root, t.version + 1} }

// get returns the value of a key, or the zero value.
func (t *trie[K, V]) get(key K) (value V) {
	hash, n := maphash.Comparable(trieSeed, key), t.root
	for rest := hash; n != nil && n.children != nil; rest >>= trieBits {
		n = n.children[rest%(1<<trieBits)]
	}
	for i := 0; n != nil && i < len(n.entries); i++ {
		if e := &n.entries[i]; e.hash == hash && e.key == key {
			return e.value
		}
	}
	return value
}

func (t *trie[K, V]) set(key K, value V) {
	t.root = t.insert(t.root, trieEntry[K, V]{maphash.Comparable(trieSeed, key), key, value}, 0)
}

func (t *trie[K, V]) insert(n *trieNode[K, V], e trieEntry[K, V], shift int) *trieNode[K, V] {
	switch {
	case n == nil:
		n = &trieNode[K, V]{version: t.version}
	case n.version == t.version:
	case n.children != nil:
		n = &trieNode[K, V]{version: t.version, children: new(*n.children)}
	default:
		n = &trieNode[K, V]{version: t.version, entries: append(make([]trieEntry[K, V], 0, len(n.entries)+1), n.entries...)}
	}
	pending := []trieEntry[K, V]{e}
	if n.children == nil {
		for i := range n.entries {
			if n.entries[i].key == e.key {
				n.entries[i] = e
				return n
			}
		}
		if n.entries = append(n.entries, e); len(n.entries) <= trieBucket || shift >= 64 {
			return n
		}
		pending, n.entries, n.children = n.entries, nil, new([1 << trieBits]*trieNode[K, V])
	}
	for _, e := range pending {
		child := &n.children[e.hash>>shift%(1<<trieBits)]
		*child = t.insert(*child, e, shift+trieBits)
	}
	return n
}

// A rope is a persistent list of names that is extended and joined in constant
// time. The empty one is nil.
type rope struct {
	name        string // "" where two are joined
	left, right *rope
}

func (r *rope) with(name string) *rope { return &rope{name: name, left: r} }

func (r *rope) join(other *rope) *rope {
	switch {
	case r == nil:
		return other
	case other == nil:
		return r
	}
	return &rope{left: r, right: other}
}

// all yields the names, in no particular order.
func (r *rope) all() iter.Seq[string] {
	return func(yield func(string) bool) { r.each(yield) }
}

func (r *rope) each(yield func(string) bool) bool {
	for ; r != nil; r = r.left {
		if r.name != "" && !yield(r.name) || !r.right.each(yield) {
			return false
		}
	}
	return true
}

func (r *rope) has(name string) bool {
	return !r.each(func(other string) bool { return other != name })
}
