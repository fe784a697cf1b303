package syntax_test

import (
	"fmt"
	"log"

	"maudelens/syntax"
)

// Parsing gives a result for broken text too, along with the errors.
func ExampleParse() {
	const text = "fmod LAMP is\n  sort Lamp .\n  op off : -> Lamp\nendfm\n"
	file, lines := syntax.Parse(text), syntax.NewLines(text)
	fmt.Println(len(file.Items), "item")
	for _, fault := range file.Errors {
		fmt.Println(fault.Code, "after:", lines.Text(lines.Line(fault.Start)))
	}
	// Output:
	// 1 item
	// missing-period after:   op off : -> Lamp
}

func ExampleFormat() {
	const text = "fmod LAMP is\nsort   Lamp .\nendfm\n"
	edits, err := syntax.Format(syntax.Parse(text), syntax.FormatOptions{Indent: "  "})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(syntax.Apply(text, edits))
	// Output:
	// fmod LAMP is
	//   sort Lamp .
	// endfm
}
