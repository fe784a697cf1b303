package theory

import (
	"slices"

	"maudelens/internal/claimform"
)

// An Option is a flag in a claim, such as `--max-states 1e6`. Its value is a valid one.
type Option struct {
	Name     string    // without the dashes
	Value    string    // as written, or empty
	Strategy *Strategy // the value, if it is a strategy
	Span     Span
}

// String returns the option as a claim has it.
func (o Option) String() string {
	if o.Value == "" {
		return "--" + o.Name
	}
	// A flag whose value is optional takes it only in this way.
	if form, _ := claimform.OptionOf("--" + o.Name); form.Argument == claimform.OptionalArgument {
		return "--" + o.Name + "=" + o.Value
	}
	return "--" + o.Name + " " + o.Value
}

// Option returns the property's option of a name.
func (p *Property) Option(name string) (Option, bool) {
	if i := slices.IndexFunc(p.Options, func(o Option) bool { return o.Name == name }); i >= 0 {
		return p.Options[i], true
	}
	return Option{}, false
}

// OptionTexts returns the property's options as a claim has them.
func (p *Property) OptionTexts() []string {
	var texts []string
	for _, option := range p.Options {
		texts = append(texts, option.String())
	}
	return texts
}
