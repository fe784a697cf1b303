package main

import "maudelens/internal/differential/groundterms"

// useLibrary returns a module that imports a part of the library, with ground terms to reduce.
func useLibrary(seed uint64) module {
	m := module{seed: seed, preamble: groundterms.Preamble}
	m.text, m.commands = groundterms.Generate(seed, m.name())
	return m
}
