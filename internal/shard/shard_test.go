package shard

import (
	"strings"
	"testing"
)

func TestShardsTakeEachPieceOnce(t *testing.T) {
	for count := 1; count <= 5; count++ {
		for pieces := range int64(12) {
			taken := make([]int, pieces)
			for index := 1; index <= count; index++ {
				s := Shard{index, count}
				for k := range s.Share(pieces) {
					if taken[s.Nth(k)]++; !s.Has(s.Nth(k)) {
						t.Errorf("%v disowns its piece %d", s, k)
					}
				}
			}
			for piece, times := range taken {
				if times != 1 {
					t.Errorf("%d shards take piece %d of %d %d times", count, piece, pieces, times)
				}
			}
		}
	}
}

func TestParse(t *testing.T) {
	for text, want := range map[string]string{"2/8": "2/8", "0/3": "3/3", "1/1": "1/1", "4/3": "", "0/0": "", "-1/2": "", "2": "", "a/b": ""} {
		if got, err := Parse(text); got.String() != want || (err == nil) != (want != "") {
			t.Errorf("Parse(%q) = %v, %v; want %q", text, got, err, want)
		}
	}
}

func TestMissing(t *testing.T) {
	if got := Describe(Missing([]Shard{{8, 8}, {1, 8}, {3, 8}, {4, 8}})); got != "2, 5-7 of 8" {
		t.Errorf("missing: %s", got)
	}
}

func TestFromEnvironment(t *testing.T) {
	for variables, want := range map[string]string{
		"": "",
		"OMPI_COMM_WORLD_RANK=0 OMPI_COMM_WORLD_SIZE=4":                               "1/4",
		"OMPI_COMM_WORLD_RANK=3 OMPI_COMM_WORLD_SIZE=4 SLURM_PROCID=0 SLURM_NTASKS=2": "4/4",
		"OMPI_COMM_WORLD_RANK=4 OMPI_COMM_WORLD_SIZE=4":                               "",
		"SLURM_PROCID=2 SLURM_NTASKS=3":                                               "3/3",
		"SLURM_PROCID=x SLURM_NTASKS=3":                                               "",
		"@ID=0 @COUNT=4":                                                              "1/4",
		"@ID=4 @COUNT=4 @MIN=1 @MAX=4 SLURM_PROCID=0 SLURM_NTASKS=8":                  "4/4",
		"@ID=14 @COUNT=3 @MIN=10 @MAX=14 @STEP=2":                                     "3/3",
		"@ID=2 @COUNT=3 @MIN=1 @MAX=7":                                                "",
		"@ID=2 @COUNT=2 @MIN=1 @MAX=2 SLURM_PROCID=1 SLURM_STEP_NUM_TASKS=3":          "5/6",
		"@ID=1 @COUNT=2 @MIN=1 @MAX=2 OMPI_COMM_WORLD_RANK=1 OMPI_COMM_WORLD_SIZE=2":  "2/4",
	} {
		values := map[string]string{}
		for pair := range strings.FieldsSeq(strings.ReplaceAll(variables, "@", "SLURM_ARRAY_TASK_")) {
			name, value, _ := strings.Cut(pair, "=")
			values[name] = value
		}
		if got, err := FromEnvironment(func(name string) string { return values[name] }); got.String() != want || (err == nil) != (want != "") {
			t.Errorf("%s: got %v, %v; want %q", variables, got, err, want)
		}
	}
}
