package grammar_test

import (
	"fmt"
	"log"

	sitter "github.com/tree-sitter/go-tree-sitter"

	"maudelens/syntax/grammar"
)

// Parsers and trees hold C memory, so each must be closed.
func ExampleLanguage() {
	parser := sitter.NewParser()
	defer parser.Close()
	if err := parser.SetLanguage(sitter.NewLanguage(grammar.Language())); err != nil {
		log.Print(err)
		return
	}
	text := []byte("fmod LAMP is sort Lamp . endfm")
	tree := parser.Parse(text, nil)
	defer tree.Close()
	fmt.Println(tree.RootNode().ToSexp())
	// Output: (source_file (module (module_header (keyword) (identifier)) (sort_declaration (keyword) (sort)) (closer (keyword))))
}
