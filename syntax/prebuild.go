package syntax

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// declarationsPerTask is worth waking a core for.
const declarationsPerTask = 512

func isDeclaration(kind string) bool {
	switch kind {
	case "module", "view", "closer", "comment", "foreign_comment", "stray_period":
		return false
	}
	return true
}

// prebuild makes the declarations of a large first version on all cores, by their
// places in the outline. It only saves time: what it leaves nil is built in turn.
func (a *assembler) prebuild() []Decl {
	tree, workers := &a.parser.tree, min(runtime.GOMAXPROCS(0), len(a.outline)/declarationsPerTask)
	if a.parser.last != nil || !tree.IsPlain() || workers < 2 {
		return nil
	}
	built := make([]Decl, len(a.outline))
	var taken atomic.Int64
	work := func() {
		// The caller meets the same panic when it builds that declaration, and may survive it.
		defer func() { _ = recover() }()
		b := builder{inUnit: a.parser.builder.inUnit}
		for {
			end := int(taken.Add(declarationsPerTask))
			if end-declarationsPerTask >= len(built) {
				return
			}
			for i := end - declarationsPerTask; i < min(end, len(built)); i++ {
				if kind := a.outline[i].Kind(); i > 0 && isDeclaration(kind) {
					built[i] = b.build(a.text(a.place(i)), kind, tree.Declaration(i))
				}
			}
		}
	}
	var group sync.WaitGroup
	for range workers - 1 {
		group.Go(work)
	}
	work()
	group.Wait()
	return built
}
