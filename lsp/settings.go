package lsp

import (
	"time"

	"go.lsp.dev/protocol"
	"go.uber.org/zap"

	"maudelens/engine"
)

// settings are those of docs/protocol.md.
type settings struct {
	MaxStates      float64 `json:"maxStates"`
	MaxRewrites    float64 `json:"maxRewrites"`
	MaxMemoryMB    float64 `json:"maxMemoryMB"`
	TimeoutSeconds float64 `json:"timeoutSeconds"`
	Workers        int     `json:"workers"`
	MaxSolutions   int     `json:"maxSolutions"`
	Lenses         struct {
		Run        *bool `json:"run"`
		Finiteness *bool `json:"finiteness"`
		Formulas   *bool `json:"formulas"`
	} `json:"lenses"`
	InlayHints struct {
		Steps   *bool `json:"steps"`
		Results *bool `json:"results"`
	} `json:"inlayHints"`
}

var defaultSettings = settings{MaxSolutions: 100}

// on reads a switch that is on by default.
func on(flag *bool) bool { return flag == nil || *flag }

// with returns the settings with those of a JSON object applied. It ignores an
// object that is malformed.
func (s settings) with(object []byte, log *zap.Logger) settings {
	if len(object) == 0 || object[0] != '{' {
		return s
	}
	// Decoding the old values first copies what the switches point to.
	var next settings
	for _, data := range [][]byte{raw(s), object} {
		if err := protocol.Unmarshal(data, &next); err != nil {
			log.Warn("settings ignored", zap.Error(err))
			return s
		}
	}
	return next
}

func (s settings) limits() engine.Limits {
	const most = 1 << 62
	return engine.Limits{
		MaxStates:   int64(min(s.MaxStates, most)),
		MaxRewrites: int64(min(s.MaxRewrites, most)),
		MaxMemory:   int64(min(s.MaxMemoryMB*(1<<20), most)),
		Timeout:     time.Duration(min(s.TimeoutSeconds*float64(time.Second), most)),
		Workers:     s.Workers,
	}
}

func didChangeConfiguration(s *server, params *protocol.DidChangeConfigurationParams) {
	pushed, err := decode[struct {
		Section protocol.LSPAny `json:"maudelens"`
	}](params.Settings)
	if err == nil && len(pushed.Section) > 0 {
		s.configurations.Add(1)
		s.change(func(next *state) { next.settings = s.client.settings.with(pushed.Section, s.log) })
		return
	}
	s.fetchSettings()
}

func (s *server) fetchSettings() {
	if !yes(s.client.workspace.Configuration) {
		return
	}
	number := s.configurations.Add(1)
	s.spawn("reading settings", func() {
		params := &protocol.ConfigurationParams{Items: []protocol.ConfigurationItem{{Section: new("maudelens")}}}
		var sections []protocol.LSPAny
		if !s.call(s.ctx, protocol.MethodWorkspaceConfiguration, params, &sections) || len(sections) == 0 {
			return
		}
		s.change(func(next *state) {
			if s.configurations.Load() == number {
				next.settings = s.client.settings.with(sections[0], s.log)
			}
		})
	})
}
