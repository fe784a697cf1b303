// Package cst runs tree-sitter on the successive versions of a text, and gives
// the concrete syntax tree as flat arrays of plain values. For a text that is read
// once, it makes the same arrays from the same tables without the tree.
//
// It is the only package that calls C.
package cst

// #cgo CFLAGS: -std=c11 -O2
// #include "walk.h"
import "C"

import (
	"strings"
	"sync"
	"unsafe"

	sitter "github.com/tree-sitter/go-tree-sitter"

	"maudelens/syntax/grammar"
)

// MaxDepth is the depth of the deepest declaration that Tree.Declaration gives.
const MaxDepth = C.MAX_DEPTH

// A Node is an element of an array in preorder: its descendants follow it.
type Node struct {
	Start, End int32
	Size       int32 // the number of nodes in its subtree, itself included
	symbol     uint16
	Depth      uint16
}

// These fail to compile if the two sides disagree on a layout.
var (
	_ [unsafe.Sizeof(Node{})]byte        = [unsafe.Sizeof(C.Flat{})]byte{}
	_ [unsafe.Sizeof(sitter.Node{})]byte = [unsafe.Sizeof(C.TSNode{})]byte{}
)

// Kind returns the name of the node in grammar.js.
func (n *Node) Kind() string {
	if int(n.symbol) >= len(kinds) {
		return "ERROR"
	}
	return kinds[n.symbol]
}

// What load sets.
var (
	language   *sitter.Language
	kinds      []string
	containers [2]C.uint16_t
)

var load = sync.OnceFunc(func() {
	// The binding routes each malloc from C to Go and back to C. The C library's
	// own allocator is the same one without the detour.
	C.ts_set_allocator(nil, nil, nil, nil)
	language = sitter.NewLanguage(grammar.Language())
	kinds = make([]string, language.NodeKindCount())
	for i := range kinds {
		kinds[i] = language.NodeKindForId(uint16(i))
	}
	containers[0] = C.uint16_t(language.IdForNodeKind("module", true))
	containers[1] = C.uint16_t(language.IdForNodeKind("view", true))
})

// A Tree is the tree of the latest version of a text. It holds C memory until Close.
type Tree struct {
	parser *sitter.Parser
	tree   *sitter.Tree
	plain  *plainTree // in place of tree, after ReadOnce
	text   string

	outline, declaration []Node
	handles              []C.TSNode // of the outline
}

// A Change says that the bytes from Start to OldEnd became those up to NewEnd.
type Change struct{ Start, OldEnd, NewEnd int32 }

// The binding copies each piece of input that the parser asks for.
const pieceSize = 4 << 10

// Update parses a new version of the text, and returns how it differs from the last.
func (t *Tree) Update(text string) Change {
	if t.Release(); t.parser == nil {
		load()
		t.parser = sitter.NewParser()
		if err := t.parser.SetLanguage(language); err != nil {
			panic(err) // the generated parser does not suit the linked library
		}
	}
	change, old := compare(t.text, text), t.tree
	if old != nil {
		old.Edit(&sitter.InputEdit{
			StartByte: uint(change.Start), StartPosition: endPoint(text[:change.Start]),
			OldEndByte: uint(change.OldEnd), OldEndPosition: endPoint(t.text[:change.OldEnd]),
			NewEndByte: uint(change.NewEnd), NewEndPosition: endPoint(text[:change.NewEnd]),
		})
		defer old.Close()
	}
	data := unsafe.Slice(unsafe.StringData(text), len(text)) // only read
	t.text = text
	t.tree = t.parser.ParseWithOptions(func(offset int, _ sitter.Point) []byte {
		return data[min(offset, len(data)):min(offset+pieceSize, len(data))]
	}, old, nil)
	return change
}

// Close frees the C memory. The tree is then as new.
func (t *Tree) Close() {
	if t.Release(); t.parser != nil {
		t.tree.Close()
		t.parser.Close()
	}
	*t = Tree{}
}

// Outline returns the root, its children, and those of modules and views. The
// array is valid until the next call.
func (t *Tree) Outline() []Node {
	if t.plain != nil {
		return t.plain.outline()
	}
	root := *(*C.TSNode)(unsafe.Pointer(t.tree.RootNode()))
	for size := len(t.text)/32 + 16; ; {
		if len(t.outline) < size {
			t.outline, t.handles = make([]Node, size+size/4), make([]C.TSNode, size+size/4)
		}
		size = int(C.maude_flatten(root, &containers[0], flat(t.outline), &t.handles[0], C.uint32_t(len(t.outline))))
		if size <= len(t.outline) {
			return t.outline[:size]
		}
	}
}

// Declaration returns the whole subtree of a node of the outline, or nothing if
// it is deeper than MaxDepth. The array is valid until the next call.
func (t *Tree) Declaration(index int) []Node {
	if t.plain != nil {
		return t.plain.declaration(index)
	}
	for size := 64; ; {
		if len(t.declaration) < size {
			t.declaration = make([]Node, 2*size)
		}
		size = int(C.maude_flatten(t.handles[index], nil, flat(t.declaration), nil, C.uint32_t(len(t.declaration))))
		if size <= len(t.declaration) {
			return t.declaration[:size]
		}
	}
}

// String returns the tree as an S-expression.
func (t *Tree) String() string { return t.tree.RootNode().ToSexp() }

func flat(nodes []Node) *C.Flat { return (*C.Flat)(unsafe.Pointer(&nodes[0])) }

// compare finds the smallest change that holds all the differences.
func compare(before, after string) Change {
	const stride = 256
	shorter := min(len(before), len(after))
	head := 0
	for head+stride <= shorter && before[head:head+stride] == after[head:head+stride] {
		head += stride
	}
	for head < shorter && before[head] == after[head] {
		head++
	}
	// The lexer decodes whole characters, so one that changes in part changes in full.
	for head > 0 && before[head-1] >= 0x80 {
		head--
	}
	b, a := len(before), len(after)
	for min(b, a)-stride >= head && before[b-stride:b] == after[a-stride:a] {
		b, a = b-stride, a-stride
	}
	for min(b, a) > head && before[b-1] == after[a-1] {
		b, a = b-1, a-1
	}
	for a < len(after) && after[a] >= 0x80 {
		b, a = b+1, a+1
	}
	return Change{int32(head), int32(b), int32(a)}
}

func endPoint(text string) sitter.Point {
	return sitter.Point{Row: uint(strings.Count(text, "\n")), Column: uint(len(text) - 1 - strings.LastIndexByte(text, '\n'))}
}
