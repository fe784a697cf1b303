package cst

// #include <stdlib.h>
// #include "flat.h"
import "C"

import (
	"unsafe"

	"maudelens/syntax/grammar"
)

// A plainTree is a whole tree in preorder, in C memory. It cannot be edited.
type plainTree struct {
	nodes  []Node
	places []int32 // in nodes, of each node of the outline
}

// ReadOnce is Update for a text that will probably have no other version. It takes
// a fraction of the time and memory, and leaves an Update all its work to do.
func (t *Tree) ReadOnce(text string) Change {
	load()
	var count C.uint32_t
	nodes := C.maude_parse_once(grammar.Language(), (*C.char)(unsafe.Pointer(unsafe.StringData(text))), C.uint32_t(len(text)), &count)
	if nodes == nil {
		return t.Update(text)
	}
	change := compare(t.text, text)
	t.Close()
	t.text, t.plain = text, &plainTree{nodes: unsafe.Slice((*Node)(unsafe.Pointer(nodes)), count)}
	return change
}

// IsPlain reports whether ReadOnce has made the tree. Several goroutines may then call Declaration.
func (t *Tree) IsPlain() bool { return t.plain != nil }

// Release frees the nodes that ReadOnce has made, once they have been used.
func (t *Tree) Release() {
	if t.plain != nil {
		C.free(unsafe.Pointer(&t.plain.nodes[0]))
		t.plain = nil
	}
}

func (p *plainTree) outline() []Node {
	const deepest = 2 // the declarations of a module
	isContainer := func(n *Node) bool { return n.symbol == uint16(containers[0]) || n.symbol == uint16(containers[1]) }
	p.places = append(p.places[:0], 0)
	for i := int32(1); int(i) < len(p.nodes); {
		if p.places = append(p.places, i); isContainer(&p.nodes[i]) {
			i++
		} else {
			i += p.nodes[i].Size
		}
	}
	outline, container := make([]Node, len(p.places)), 0
	for i, place := range p.places {
		outline[i] = p.nodes[place]
		if outline[i].Size = 1; outline[i].Depth == deepest {
			outline[container].Size++
		} else {
			container = i
		}
	}
	outline[0].Size = int32(len(outline))
	return outline
}

func (p *plainTree) declaration(index int) []Node {
	first := p.places[index]
	nodes := p.nodes[first : first+p.nodes[first].Size]
	for i := MaxDepth; i < len(nodes); i++ {
		if nodes[i].Depth-nodes[0].Depth > MaxDepth {
			return nil
		}
	}
	return nodes
}
