package main

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"golang.org/x/tools/go/packages"
)

// features has one line for each thing that a user may rely on. Its first word
// says what kind of thing that is.
type features map[string]bool

func (f features) add(format string, args ...any) { f[fmt.Sprintf(format, args...)] = true }

func (f features) String() string {
	var text strings.Builder
	for _, line := range slices.Sorted(maps.Keys(f)) {
		text.WriteString(line + "\n")
	}
	return text.String()
}

func parseList(text string) features {
	f := features{}
	for line := range strings.Lines(text) {
		if line = strings.TrimSpace(line); line != "" && !strings.HasPrefix(line, "#") {
			f[line] = true
		}
	}
	return f
}

// survey lists what the tree at root offers, with each type under its released
// name, and says what of it go doc cannot show.
func survey(root string, released features) (f features, undocumented []string, err error) {
	all, err := packages.Load(&packages.Config{Dir: root, Mode: packages.NeedName | packages.NeedFiles | packages.NeedTypes | packages.NeedSyntax}, "./...")
	if err != nil {
		return nil, nil, err
	}
	if len(all) == 0 || packages.PrintErrors(all) > 0 {
		return nil, nil, errors.New("the packages do not compile, or this is not the root of the repository")
	}
	f = features{}
	f.addAPI(all, released)
	f.addJSON(all)
	return f, undocumentedIn(all), errors.Join(f.addCodesAndMethods(root, all), f.addProgram(root), f.addEditors(root))
}

// losses returns the released features that are not offered, in order.
func losses(released, offered features) []string {
	successors := renamedShapes(released, offered)
	var lost []string
	for line := range released {
		wanted := line
		if shape, field, ok := jsonLine(line); ok && successors[shape] != "" {
			wanted = "json " + successors[shape] + " " + field
		}
		if !offered[wanted] {
			lost = append(lost, line)
		}
	}
	slices.Sort(lost)
	return lost
}
