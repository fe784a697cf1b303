package main

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/textproto"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"time"
)

// addProgram builds the binary, and asks it what it can do.
func (f features) addProgram(root string) error {
	folder, err := os.MkdirTemp("", "compat")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(folder) }()
	binary := filepath.Join(folder, "maudelens.exe") // Windows needs the extension
	build := exec.Command("go", "build", "-buildvcs=false", "-o", binary, "./cmd/maudelens")
	build.Dir = root
	if out, err := build.CombinedOutput(); err != nil {
		return fmt.Errorf("cannot build the program: %w\n%s", err, out)
	}
	return errors.Join(f.addVerbs(binary), f.addCapabilities(binary))
}

var (
	verbLine = regexp.MustCompile(`(?m)^  ([a-z]+) +[A-Z]`)
	flagLine = regexp.MustCompile(`(?m)^ +(?:(-\w), )?(--[\w-]+)(?: (\S+))?  `)

	// hiddenFlags are those that editors pass and help does not show.
	hiddenFlags = map[string][]string{"lsp": {"--stdio", "--clientProcessId=1"}}
)

func (f features) addVerbs(binary string) error {
	help, err := exec.Command(binary, "--help").Output()
	if err != nil {
		return fmt.Errorf("--help: %w", err)
	}
	f.addFlags("maudelens", string(help))
	for _, line := range verbLine.FindAllStringSubmatch(string(help), -1) {
		verb := line[1]
		f.add("verb %s", verb)
		help, err := exec.Command(binary, verb, "--help").Output()
		if err != nil {
			return fmt.Errorf("%s --help: %w", verb, err)
		}
		f.addFlags(verb, string(help))
		for _, flag := range hiddenFlags[verb] {
			if exec.Command(binary, verb, flag, "--help").Run() == nil {
				f.add("flag %s %s", verb, flag)
			}
		}
	}
	return nil
}

func (f features) addFlags(verb, help string) {
	for _, line := range flagLine.FindAllStringSubmatch(help, -1) {
		short, long, value := line[1], line[2], line[3]
		if short != "" {
			f.add("flag %s %s is %s", verb, short, long)
		}
		if value == "" {
			f.add("flag %s %s", verb, long)
			continue
		}
		f.add("flag %s %s VALUE", verb, long)
		if choices := strings.Split(value, "|"); len(choices) > 1 {
			for _, choice := range choices {
				f.add("flag %s %s=%s", verb, long, choice)
			}
		}
	}
}

// addCapabilities lists what the server announces to a client.
func (f features) addCapabilities(binary string) error {
	const request = `{"jsonrpc":"2.0","id":1,"method":"initialize","params":{"processId":null,"rootUri":null,"capabilities":{}}}`
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	server := exec.CommandContext(ctx, binary, "lsp")
	in, inErr := server.StdinPipe()
	out, outErr := server.StdoutPipe()
	if err := errors.Join(inErr, outErr, server.Start()); err != nil {
		return err
	}
	defer func() {
		cancel()
		_ = server.Wait() // it was killed
	}()
	fmt.Fprintf(in, "Content-Length: %d\r\n\r\n%s", len(request), request)

	var response struct {
		Result struct{ Capabilities map[string]json.RawMessage }
	}
	reader := bufio.NewReader(out)
	_, err := textproto.NewReader(reader).ReadMIMEHeader()
	if err = errors.Join(err, json.NewDecoder(reader).Decode(&response)); err != nil {
		return fmt.Errorf("the server does not answer initialize: %w", err)
	}
	for name, value := range response.Result.Capabilities {
		if string(value) != "false" {
			f.add("lsp capability %s", name)
		}
		var provider struct{ Commands []string }
		if name == "executeCommandProvider" && json.Unmarshal(value, &provider) == nil {
			for _, command := range provider.Commands {
				f.add("lsp command %s", command)
			}
		}
	}
	return nil
}
