// Command compat fails if something that was released is gone. A source tree
// goes in, and is compared with release.txt, which lists what the release offers:
// its Go API, JSON fields, verbs and flags, diagnostic codes, LSP commands and
// settings. An addition is never a fault.
//
//	go run ./internal/compat            # check this tree
//	go run ./internal/compat -list DIR  # print the list of the tree in DIR
//
// The list is text, as for Go's own API, so the check needs no history and a
// reviewer sees any line that is taken out.
package main

import (
	_ "embed"
	"flag"
	"fmt"
	"os"
	"strings"
)

//go:embed release.txt
var release string

func main() {
	list := flag.String("list", "", "print what the tree in this folder offers, and check nothing")
	flag.Parse()
	if err := run(*list); err != nil {
		fmt.Fprintln(os.Stderr, "compat:", err)
		os.Exit(1)
	}
}

func run(list string) error {
	released := parseList(release)
	if list != "" {
		offered, _, err := survey(list, released)
		fmt.Print(offered)
		return err
	}
	offered, undocumented, err := survey(".", released)
	if err != nil {
		return err
	}
	faults := undocumented
	for _, line := range losses(released, offered) {
		faults = append(faults, "lost: "+line)
	}
	if len(faults) > 0 {
		return fmt.Errorf("what is released must keep working, and be readable in go doc\n%s", strings.Join(faults, "\n"))
	}
	fmt.Printf("all %d released features are there\n", len(released))
	return nil
}
