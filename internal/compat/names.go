package main

import (
	"encoding/json"
	"errors"
	"go/ast"
	"go/token"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/tools/go/packages"
)

var (
	firstCell     = regexp.MustCompile("(?m)^\\| `[^|]*")
	quotedCode    = regexp.MustCompile("`([a-z0-9-]+)`")
	protocolName  = regexp.MustCompile(`^maudelens[./][A-Za-z]+$`)
	annotatedName = regexp.MustCompile(`(?m)^---@field (\w+)`)
)

// addCodesAndMethods lists the diagnostic codes that the manual has and the
// source spells, and the server's own methods and the commands that it asks of clients.
func (f features) addCodesAndMethods(root string, all []*packages.Package) error {
	spelled := map[string]bool{}
	for _, p := range all {
		for _, text := range stringLiterals(p) {
			if spelled[text] = true; p.PkgPath == module+"lsp" && protocolName.MatchString(text) {
				f.add("lsp name %s", text)
			}
		}
	}
	manual, err := os.ReadFile(filepath.Join(root, "docs", "diagnostics.md"))
	for _, code := range quotedCode.FindAllStringSubmatch(strings.Join(firstCell.FindAllString(string(manual), -1), " "), -1) {
		if spelled[code[1]] {
			f.add("code %s", code[1])
		}
	}
	return err
}

func stringLiterals(p *packages.Package) []string {
	var texts []string
	for _, file := range p.Syntax {
		ast.Inspect(file, func(node ast.Node) bool {
			if literal, ok := node.(*ast.BasicLit); ok && literal.Kind == token.STRING {
				text, _ := strconv.Unquote(literal.Value) // the package compiles
				texts = append(texts, text)
			}
			_, isImport := node.(*ast.ImportSpec)
			return !isImport
		})
	}
	return texts
}

// addEditors lists the commands and settings of the extension, and the options of the plugin.
func (f features) addEditors(root string) error {
	var manifest struct {
		Contributes struct {
			Commands      []struct{ Command string }
			Configuration struct{ Properties map[string]any }
		}
	}
	text, err := os.ReadFile(filepath.Join(root, "editors", "vscode", "package.json"))
	if err == nil {
		err = json.Unmarshal(text, &manifest)
	}
	for _, command := range manifest.Contributes.Commands {
		f.add("vscode command %s", command.Command)
	}
	for name := range manifest.Contributes.Configuration.Properties {
		f.add("vscode setting %s", name)
	}
	config, configErr := os.ReadFile(filepath.Join(root, "editors", "nvim", "lua", "maudelens", "config.lua"))
	for _, option := range annotatedName.FindAllSubmatch(config, -1) {
		f.add("nvim option %s", option[1])
	}
	return errors.Join(err, configErr)
}
