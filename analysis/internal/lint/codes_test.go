package lint_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

const root = "../../.."

func sources(t *testing.T) []*ast.File {
	var files []*ast.File
	for _, dir := range []string{"syntax", "analysis", "engine", "lsp", "cmd"} {
		err := filepath.WalkDir(filepath.Join(root, dir), func(path string, _ fs.DirEntry, err error) error {
			// The codes of reasons are no diagnostics, and docs/why.md has them.
			if strings.HasSuffix(filepath.ToSlash(path), "engine/internal/why") {
				return fs.SkipDir
			}
			if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
				return err
			}
			file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.SkipObjectResolution)
			files = append(files, file)
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	return files
}

// codeParameters returns, for each function with a parameter named code, its position.
func codeParameters(files []*ast.File) map[string]int {
	positions := map[string]int{}
	for _, file := range files {
		for _, decl := range file.Decls {
			function, ok := decl.(*ast.FuncDecl)
			if !ok {
				continue
			}
			var names []string
			for _, field := range function.Type.Params.List {
				for _, name := range field.Names {
					names = append(names, name.Name)
				}
			}
			if i := slices.Index(names, "code"); i >= 0 {
				positions[file.Name.Name+"."+function.Name.Name] = i
			}
		}
	}
	return positions
}

func lastName(e ast.Expr) string {
	switch e := e.(type) {
	case *ast.Ident:
		return e.Name
	case *ast.SelectorExpr:
		return e.Sel.Name
	}
	return ""
}

// usedCodes finds the strings that are given to a constant named code..., to a
// field Code, or to a parameter named code. It leaves out those of reasons.
func usedCodes(files []*ast.File) map[string]bool {
	codes, parameters := map[string]bool{}, codeParameters(files)
	isCode := regexp.MustCompile(`^[Cc]ode([A-Z]\w*)?$`)
	note := func(name string, value ast.Expr) {
		if literal, ok := value.(*ast.BasicLit); ok && literal.Kind == token.STRING && isCode.MatchString(name) {
			codes[strings.Trim(literal.Value, `"`)] = true
		}
	}
	for _, file := range files {
		ast.Inspect(file, func(node ast.Node) bool {
			switch node := node.(type) {
			case *ast.CompositeLit:
				element := node.Type
				if list, ok := element.(*ast.ArrayType); ok {
					element = list.Elt
				}
				return lastName(element) != "Reason"
			case *ast.ValueSpec:
				for i, value := range node.Values {
					note(node.Names[i].Name, value)
				}
			case *ast.AssignStmt:
				for i, value := range node.Rhs {
					note(lastName(node.Lhs[i]), value)
				}
			case *ast.KeyValueExpr:
				note(lastName(node.Key), node.Value)
			case *ast.CallExpr:
				if i, ok := parameters[file.Name.Name+"."+lastName(node.Fun)]; ok && i < len(node.Args) {
					note("code", node.Args[i])
				}
			}
			return true
		})
	}
	return codes
}

func TestTheManualListsEveryCode(t *testing.T) {
	manual, err := os.ReadFile(filepath.Join(root, "docs", "diagnostics.md"))
	if err != nil {
		t.Fatal(err)
	}
	used, listed := usedCodes(sources(t)), map[string]bool{}
	for _, cell := range regexp.MustCompile("(?m)^\\| `([^|]*)` \\|").FindAllSubmatch(manual, -1) {
		for code := range strings.SplitSeq(string(cell[1]), "`, `") {
			if listed[code] = true; !used[code] {
				t.Errorf("docs/diagnostics.md lists %s, which nothing reports", code)
			}
		}
	}
	for code := range used {
		if !listed[code] && code != "" {
			t.Errorf("docs/diagnostics.md has no entry for %s", code)
		}
	}
}
