package lsp_test

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"log"
	"net/textproto"

	"maudelens/lsp"
)

// Serve one client over pipes. A program would pass its standard input and output.
func ExampleServe() {
	serverIn, clientOut := io.Pipe()
	clientIn, serverOut := io.Pipe()
	done := make(chan error)
	go func() { done <- lsp.Serve(context.Background(), serverIn, serverOut, lsp.Options{Version: "v1.2.3"}) }()

	send := func(message string) { fmt.Fprintf(clientOut, "Content-Length: %d\r\n\r\n%s", len(message), message) }
	reader := bufio.NewReader(clientIn)
	var response struct {
		Result struct {
			ServerInfo struct{ Name, Version string }
		}
	}
	receive := func() {
		if _, err := textproto.NewReader(reader).ReadMIMEHeader(); err != nil {
			log.Fatal(err)
		}
		if err := json.NewDecoder(reader).Decode(&response); err != nil {
			log.Fatal(err)
		}
	}

	send(`{"jsonrpc": "2.0", "id": 1, "method": "initialize", "params": {"capabilities": {}}}`)
	receive()
	fmt.Println(response.Result.ServerInfo)
	send(`{"jsonrpc": "2.0", "id": 2, "method": "shutdown"}`)
	receive()
	send(`{"jsonrpc": "2.0", "method": "exit"}`)
	fmt.Println(<-done)
	// Output:
	// {maudelens v1.2.3}
	// <nil>
}
