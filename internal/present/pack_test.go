package present

import (
	"encoding/json"
	"testing"

	"maudelens/engine/report"
)

// The tests of the viewer, in editors/vscode, read these texts.
func TestPack(t *testing.T) {
	v := &View{Steps: []ViewStep{{Label: "go", Tree: 776, Values: []bool{true, false}, Changes: []report.Change{{After: "x"}}}}}
	v.Pack()
	const want = `{"strings":["go","x"],"shapes":[["label","tree","values","changes"],["after"]],"steps":["31i^3:40675"],"parts":[],"arrows":[]}`
	if got, _ := json.Marshal(v.Packed); string(got) != want || v.Steps != nil {
		t.Errorf("got %s", got)
	}
}
