package memory

import (
	"testing"

	"maudelens/engine/report"
)

func TestTheTightestBoundSetsTheDefault(t *testing.T) {
	machine := bound{name: "the machine", bytes: 16 << 30}
	container := bound{name: "the cgroup", bytes: 1 << 30}
	data := bound{name: "the data limit", bytes: 1 << 30, onAddresses: true, mapped: 124 << 20}
	for _, test := range []struct {
		bounds []bound
		bytes  int64
		origin string
	}{
		{nil, 4 << 30, ""},
		{[]bound{machine}, 4 << 30, ""},
		{[]bound{container, machine}, 768 << 20, "the cgroup of 1024 MB"},
		{[]bound{machine, data, container}, 300 << 20, "the data limit of 1024 MB"},
		{[]bound{{"a tiny limit", 64 << 20, true, 100 << 20}}, least, "a tiny limit of 64 MB"},
	} {
		if bytes, origin := defaultUnder(test.bounds); bytes != test.bytes || origin != test.origin {
			t.Errorf("%+v: got %d MB from %q", test.bounds, bytes>>20, origin)
		}
	}
}

func TestTheUsersLimitStays(t *testing.T) {
	for _, bytes := range []int64{-1, 1 << 50} {
		if limits := (report.Limits{MaxMemory: bytes}); WithDefault(limits) != limits {
			t.Errorf("%d became %+v", bytes, WithDefault(limits))
		}
	}
}
