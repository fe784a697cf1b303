package digraph_test

import (
	"flag"
	"os"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"maudelens/engine/internal/digraph"
)

func TestMain(m *testing.M) {
	// Flags on the command line still override these.
	_ = flag.Set("rapid.seed", "1")
	_ = flag.Set("rapid.checks", "300")
	os.Exit(m.Run())
}

// draw returns a graph whose nodes were closed in any order, or not at all.
func draw(t *rapid.T) *digraph.Graph[bool] {
	size := rapid.Int32Range(1, 7).Draw(t, "size")
	g := &digraph.Graph[bool]{}
	g.Grow(int(size))
	for _, node := range rapid.SliceOfDistinct(rapid.Int32Range(0, size-1), rapid.ID).Draw(t, "closed") {
		for _, to := range rapid.SliceOfN(rapid.Int32Range(0, size-1), 0, 3).Draw(t, "targets") {
			g.Add(to, rapid.Bool().Draw(t, "label"))
		}
		g.Close(node)
	}
	return g
}

const far = 99

// distances is the Floyd-Warshall algorithm on the edges labelled true.
func distances(g *digraph.Graph[bool]) [][]int {
	d := make([][]int, g.Len())
	for i := range d {
		d[i] = slices.Repeat([]int{far}, g.Len())
		for _, edge := range g.Edges(int32(i)) {
			if edge.Label {
				d[i][edge.To] = 1
			}
		}
		d[i][i] = 0
	}
	for k := range d {
		for i := range d {
			for j := range d {
				d[i][j] = min(d[i][j], d[i][k]+d[k][j])
			}
		}
	}
	return d
}

func TestComponentsAreMutualReachability(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := draw(t)
		removed := make([]bool, g.Size())
		for arc := range g.Arcs() {
			removed[arc.Index] = !g.Edge(arc).Label
		}
		component, count := g.Components(removed)
		d := distances(g)
		for i := range d {
			for j := range d {
				same := d[i][j] < far && d[j][i] < far
				if same != (component[i] == component[j]) || d[i][j] < far && component[j] > component[i] {
					t.Fatalf("nodes %d and %d in the components %v", i, j, component)
				}
			}
		}
		if count != slices.Max(component)+1 {
			t.Fatalf("%d components in %v", count, component)
		}
	})
}

func TestSearchFindsShortestPaths(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := draw(t)
		search := digraph.NewSearch(g)
		for from, row := range distances(g) {
			search.Run(int32(from), func(arc digraph.Arc) bool { return g.Edge(arc).Label }, nil)
			got := slices.Repeat([]int{far}, g.Len())
			for _, node := range search.Reached {
				got[node] = len(search.PathTo(node))
			}
			if !slices.Equal(got, row) {
				t.Fatalf("from %d: got %v, want %v", from, got, row)
			}
		}
	})
}

func TestAttractorIsTheLeastFixedPoint(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := draw(t)
		got := rapid.SliceOfN(rapid.Bool(), g.Len(), g.Len()).Draw(t, "set")
		quorums := rapid.SliceOfN(rapid.SampledFrom([]int{digraph.Never, 1, 2}), g.Len(), g.Len()).Draw(t, "quorums")
		want := slices.Clone(got)
		for range want {
			inward := make([]int, g.Len())
			for arc := range g.Arcs() {
				if want[g.Edge(arc).To] {
					inward[arc.From]++
				}
			}
			for node, quorum := range quorums {
				want[node] = want[node] || quorum != digraph.Never && inward[node] >= quorum
			}
		}
		digraph.Attractor(g.Transpose(), got, func(node int32) int { return quorums[node] })
		if !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

func TestFolded(t *testing.T) {
	for text, want := range map[string]string{
		"ab|c": "ab|c", "abc|c": "ab|c", "xab|cab": "x|abc", "a|bcbcbc": "a|bc", "abab|ab": "|ab", "|aba": "|aba", "ab|": "ab|",
	} {
		prefix, cycle, _ := strings.Cut(text, "|")
		folded := digraph.Lasso[byte]{Prefix: []byte(prefix), Cycle: []byte(cycle)}.Folded()
		if got := string(folded.Prefix) + "|" + string(folded.Cycle); got != want {
			t.Errorf("%s folds to %s, want %s", text, got, want)
		}
	}
}
