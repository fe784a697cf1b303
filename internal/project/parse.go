package project

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"

	"maudelens/analysis/theory"
	"maudelens/internal/quantity"
	"maudelens/internal/spelling"
)

// keys has the reader of each key. The file is a stored format: a key is never
// removed, and never changes its meaning.
var keys = map[string]func(c *Config, value any) error{
	"libraries": func(c *Config, value any) error { return c.readPaths(&c.Libraries, value) },
	"entries":   func(c *Config, value any) error { return c.readPaths(&c.Entries, value) },
	"exclude":   (*Config).readExcluded,

	"limits.max-states":   func(c *Config, value any) error { return readLimit(&c.Limits.MaxStates, quantity.Count, value) },
	"limits.max-rewrites": func(c *Config, value any) error { return readLimit(&c.Limits.MaxRewrites, quantity.Count, value) },
	"limits.max-memory":   func(c *Config, value any) error { return readLimit(&c.Limits.MaxMemory, quantity.Size, value) },
	"limits.timeout": func(c *Config, value any) (err error) {
		c.Limits.Timeout, err = quantity.Time(fmt.Sprint(value))
		return err
	},
	"limits.workers": func(c *Config, value any) error {
		count, ok := value.(int64)
		if !ok || count < 0 || count > 1024 {
			return errors.New("give a number from 1 to 1024, or 0 for all cores")
		}
		c.Limits.Workers = int(count)
		return nil
	},
}

var tables = []string{"limits", "severity"}

// Parse reads the text of the configuration at a path.
func Parse(path, text string) *Config {
	c := &Config{Path: path, Text: text, severities: map[string]theory.Severity{}}
	data := []byte(strings.TrimPrefix(text, "\uFEFF"))
	var document map[string]any
	if err := toml.Unmarshal(data, &document); err != nil {
		line := 1
		if at, ok := errors.AsType[*toml.DecodeError](err); ok {
			line, _ = at.Position()
		}
		c.Faults = []Fault{{line, "this is not TOML: " + strings.TrimPrefix(err.Error(), "toml: ")}}
		return c
	}
	lines := keyLines(data)
	var read func(table string, values map[string]any)
	read = func(table string, values map[string]any) {
		for _, name := range slices.Sorted(maps.Keys(values)) {
			key := strings.TrimPrefix(table+"."+name, ".")
			if inner, ok := values[name].(map[string]any); ok && slices.Contains(tables, key) {
				read(key, inner)
			} else if err := c.read(key, values[name]); err != nil {
				c.Faults = append(c.Faults, Fault{cmp.Or(lines[key], lines[table], 1), err.Error()})
			}
		}
	}
	read("", document)
	slices.SortStableFunc(c.Faults, func(a, b Fault) int { return a.Line - b.Line })
	return c
}

func (c *Config) read(key string, value any) error {
	if code, ok := strings.CutPrefix(key, "severity."); ok {
		return c.readSeverity(code, value)
	}
	if slices.Contains(tables, key) {
		return fmt.Errorf("`%s` is a table: write `[%[1]s]`, and its keys below", key)
	}
	if keys[key] == nil {
		known := slices.Concat(tables, slices.Sorted(maps.Keys(keys)))
		return fmt.Errorf("there is no key `%s`; %s", key, cmp.Or(suggest(key, known), "the keys are "+strings.Join(known[len(tables):], ", ")+" and severity.CODE"))
	}
	if err := keys[key](c, value); err != nil {
		return fmt.Errorf("`%s` has a wrong value: %w", key, err)
	}
	return nil
}

func suggest(word string, known []string) string {
	for _, other := range known {
		if spelling.Distance([]rune(word), []rune(other)) <= 2 {
			return "did you mean `" + other + "`?"
		}
	}
	return ""
}

func (c *Config) readSeverity(code string, value any) error {
	if !IsCode(code) {
		return fmt.Errorf("no diagnostic has the code `%s`; %s", code, cmp.Or(suggest(code, Codes), "the manual's page on diagnostics lists them"))
	}
	text, _ := value.(string)
	if !slices.Contains([]theory.Severity{theory.Error, theory.Warning, theory.Info, theory.Hint, Off}, theory.Severity(text)) {
		return fmt.Errorf(`the severity of %s is wrong: give "error", "warning", "info", "hint" or "off"`, code)
	}
	c.severities[code] = theory.Severity(text)
	return nil
}

func readLimit(limit *int64, parse func(string) (int64, error), value any) error {
	number, err := parse(fmt.Sprint(value))
	if err == nil {
		*limit = quantity.OrUnlimited(number)
	}
	return err
}

func texts(value any) ([]string, error) {
	list, ok := value.([]any)
	all := make([]string, len(list))
	for i, item := range list {
		all[i], _ = item.(string)
	}
	if !ok || slices.Contains(all, "") {
		return nil, errors.New(`give a list of paths, such as ["specs", "../common"]`)
	}
	return all, nil
}

func (c *Config) readPaths(into *[]string, value any) error {
	paths, err := texts(value)
	for _, name := range paths {
		if !filepath.IsAbs(name) {
			name = filepath.Join(filepath.Dir(c.Path), name)
		}
		*into = append(*into, filepath.Clean(name))
	}
	return err
}

func (c *Config) readExcluded(value any) error {
	patterns, err := texts(value)
	for _, pattern := range patterns {
		if _, err := path.Match(pattern, ""); err != nil || !filepath.IsLocal(pattern) {
			return fmt.Errorf("%q is no pattern for paths below the folder of %s", pattern, FileName)
		}
		c.excluded = append(c.excluded, path.Clean(pattern))
	}
	return err
}

// keyLines returns the line on which each dotted key of a valid document first stands.
func keyLines(data []byte) map[string]int {
	lines := map[string]int{}
	var parser unstable.Parser
	parser.Reset(data)
	for table := ""; parser.NextExpression(); {
		expression, key := parser.Expression(), table
		if expression.Kind != unstable.KeyValue {
			key = ""
		}
		for parts := expression.Key(); parts.Next(); {
			key = strings.TrimPrefix(key+"."+string(parts.Node().Data), ".")
			lines[key] = cmp.Or(lines[key], parser.Shape(parts.Node().Raw).Start.Line)
		}
		if expression.Kind != unstable.KeyValue {
			table = key
		}
	}
	return lines
}

// line returns the line of a key, or 1.
func (c *Config) line(key string) int {
	return cmp.Or(keyLines([]byte(strings.TrimPrefix(c.Text, "\uFEFF")))[key], 1)
}
