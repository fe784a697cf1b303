package script

import (
	"fmt"
	"math/big"
	"strconv"
	"strings"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine/internal/term"
)

// graphText prints a term with each different subterm once, as "set print graph"
// asks. The term may be exponentially larger than that.
func graphText(heap *term.Heap, root term.Term, printer analysis.Printer) string {
	type visit struct {
		term term.Term
		next int // the argument whose turn it is
	}
	root = heap.Keep(root)
	order, numbers, sizes := []term.Term{root}, map[term.Term]int{root: 0}, map[term.Term]*big.Int{}
	for path := []visit{{term: root}}; len(path) > 0; {
		v := &path[len(path)-1]
		args := heap.Args(v.term)
		if v.next == len(args) {
			size := big.NewInt(1)
			for _, arg := range args {
				size.Add(size, sizes[arg])
			}
			sizes[v.term], path = size, path[:len(path)-1]
			continue
		}
		arg := args[v.next]
		v.next++
		if _, known := numbers[arg]; !known {
			numbers[arg], order, path = len(order), append(order, arg), append(path, visit{term: arg})
		}
	}

	var text strings.Builder
	fmt.Fprintf(&text, "Begin{Graph Representation}\n[Term has %d operator symbols while graph has %d nodes.]\n", sizes[root], len(order))
	for number, t := range order {
		fmt.Fprintf(&text, "#%d = %s\n", number, graphNodeText(heap, t, numbers, printer))
	}
	return text.String() + "End{Graph Representation}"
}

func graphNodeText(heap *term.Heap, t term.Term, numbers map[term.Term]int, printer analysis.Printer) string {
	var args []string
	for _, arg := range heap.Args(t) {
		args = append(args, "#"+strconv.Itoa(numbers[arg]))
	}
	if len(args) == 0 {
		return printer.TermOfKnownKind(heap.Export(t))
	}
	op := heap.Op(t)
	name := op.Name
	if op.Flags.Has(theory.Iter) && heap.Count(t).Cmp(big.NewInt(1)) > 0 {
		name += "^" + heap.Count(t).String()
	}
	return name + "(" + strings.Join(args, ", ") + ")"
}
