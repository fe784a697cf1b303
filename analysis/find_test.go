package analysis_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"maudelens/analysis"
)

func TestWhereALoadLooks(t *testing.T) {
	home := t.TempDir()
	t.Setenv("HOME", home)
	for path, text := range map[string]string{
		"work/part.maude":     "***> here",
		"work/sub/part.maude": "***> below",
		"mine/time.maude":     "***> my time",
		"mine/part.maude":     "***> my part",
		"maude/prelude.maude": "",
		"maude/time.maude":    "***> their time\nmod TIME is endm",
		"maude/socket.maude":  "***> my socket",
	} {
		path = filepath.Join(home, path)
		if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if err := os.Symlink("sub", filepath.Join(home, "work", "link")); err != nil {
		t.Skip(err)
	}
	// The parser splits this equation, so the files are read a second time.
	const wrapped = "fmod A is sort S . op a : -> S . op _op_ : S S -> S .\neq a op a = a\nop (a op (a op a)) .\nendfm\n"
	for _, test := range []struct{ searchPath, text, echoes, code string }{
		{"~/mine", "load time", "my time", ""},
		{"~/maude:~/mine", "load time\nselect TIME .", "", ""},
		{"~/maude", "load socket", "my socket", ""},
		{"", "cd ~/mine\nload part", "my part", ""},
		{"", "cd ~\nload mine/part", "my part", ""},
		{"", "cd nowhere\nload part", "here", "unknown-file"},
		{"", "pushd sub\npushd nowhere\nload part\npopd\nload part", "below, here", "unknown-file"},
		{"", "sload sub/part\nsload link/part\nload link/part", "below, below", ""},
		{"", "sload part\n" + wrapped, "here", ""},
		{"", "fmod LTL is endfm\nload model-checker", "", "library-name"},
	} {
		root := filepath.Join(home, "work", "root.maude")
		session := analysis.NewSession()
		session.SearchPath = strings.Split(test.searchPath, ":")
		s, err := session.Analyze(t.Context(), analysis.Overlay{Buffers: map[string]string{root: test.text}, Base: analysis.Disk{}}, root)
		if session.Close(); err != nil {
			t.Fatal(err)
		}
		var echoes, codes []string
		for _, c := range s.Commands() {
			if c.Verb == "echo" {
				echoes = append(echoes, strings.TrimPrefix(c.Words[0], "***> "))
			}
		}
		for _, d := range s.Diagnostics() {
			codes = append(codes, d.Code)
		}
		if strings.Join(echoes, ", ") != test.echoes || strings.Join(codes, ", ") != test.code {
			t.Errorf("%q: got %q and %q", test.text, echoes, codes)
		}
	}
}
