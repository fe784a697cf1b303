package dap_test

import (
	"bufio"
	"bytes"
	"context"
	"fmt"

	protocol "github.com/google/go-dap"

	"maudelens/engine"
	"maudelens/lsp/dap"
)

func ExampleServe() {
	var in, out bytes.Buffer
	_ = protocol.WriteBaseMessage(&in, []byte(`{"seq": 1, "type": "request", "command": "initialize"}`))
	if err := dap.Serve(context.Background(), &in, &out, engine.Limits{}); err != nil {
		fmt.Println(err)
	}
	answer, _ := protocol.ReadProtocolMessage(bufio.NewReader(&out))
	fmt.Println("steps back:", answer.(*protocol.InitializeResponse).Body.SupportsStepBack)
	// Output: steps back: true
}
