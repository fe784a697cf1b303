package main

import (
	"encoding/json"
	"strings"
	"testing"
	"unicode/utf16"
)

const misspelt = "fmod A is\n\tsort Ñ .\n\tops 世界 here : -> Ñ .\n\teq 世界 = heer .\nendfm\n"

func TestLintPointsAtTheToken(t *testing.T) {
	enterFolder(t, map[string]string{"a.maude": misspelt})
	invoke("lint", "a.maude").expect(t, exitFailed,
		"a.maude:4:10: error: ", "[unknown-token]\n",
		"    4 | eq 世界 = heer .\n"+
			"      |           ^^^^ did you mean",
		"1 error, 0 warnings")

	var found []finding
	if err := json.Unmarshal([]byte(invoke("lint", "--format=json", "a").stdout), &found); err != nil {
		t.Fatal(err)
	}
	if len(found) != 1 || found[0].place != (place{"a.maude", 4, 10, 4, 14}) {
		t.Errorf("got %+v", found)
	}
}

func TestLintReadsFilesAsTheyAreSaved(t *testing.T) {
	wide := []byte{0xff, 0xfe}
	for _, unit := range utf16.Encode([]rune(misspelt)) {
		wide = append(wide, byte(unit), byte(unit>>8))
	}
	enterFolder(t, map[string]string{
		"plain/my café.maude":  misspelt,
		"bom/my café.maude":    "\ufeff" + misspelt,
		"crlf/my café.maude":   strings.ReplaceAll(misspelt, "\n", "\r\n"),
		"cut/my café.maude":    strings.TrimSpace(misspelt),
		"utf-16/my café.maude": string(wide),
	})
	want := invoke("lint", "plain").stdout
	for _, folder := range []string{"bom", "crlf", "cut", "utf-16"} {
		if got := strings.Replace(invoke("lint", folder).stdout, folder, "plain", 1); got != want || !strings.Contains(got, "heer") {
			t.Errorf("%s gives\n%swant\n%s", folder, got, want)
		}
	}
}

func TestLintFolder(t *testing.T) {
	enterFolder(t, map[string]string{
		"first.maude":        "fmod BASE is sort S . endfm\nload parts/a-user\nload parts/broken\n",
		"second.maude":       "load parts/broken\n",
		"parts/a-user.maude": "fmod USER is protecting BASE . endfm\n",
		"parts/broken.maude": misspelt,
		".hidden/old.maude":  "nonsense",
		"notes/readme.txt":   "nonsense",
	})
	invoke("lint", ".").expect(t, exitFailed, "broken.maude:4:10", "1 error, 0 warnings")
	invoke("lint", "parts/a-user.maude").expect(t, exitFailed, "unknown-module")
	invoke("lint", "notes").expect(t, exitBadInput, "no .maude file in notes")
	invoke("lint", "absent", "second.maude").expect(t, exitBadInput, "cannot read absent", "heer")
}

func TestExcerptOfALongLine(t *testing.T) {
	text := strings.Repeat("é", 500) + "X\x1b" + strings.Repeat("é", 500)
	before, marked, after := excerpt(text, 1000, 1001)
	if before != "…"+strings.Repeat("é", 60) || marked != "X" || after != " "+strings.Repeat("é", 119)+"…" {
		t.Errorf("got %q, %q, %q", before, marked, after)
	}
}
