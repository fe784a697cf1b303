package main

import (
	"os"

	"github.com/spf13/cobra"

	"maudelens/internal/shard"
)

// seedFlag adds --seed. Its default is fixed, so that a call can be repeated and its shards agree.
func seedFlag(cmd *cobra.Command) *uint64 {
	return cmd.Flags().Uint64("seed", 0, "the seed of the random choices; the same seed gives the same result")
}

// shardFlag adds --shard. Without it the value is zero, which is all of the work.
func shardFlag(cmd *cobra.Command) *shard.Shard {
	value := &shardValue{}
	cmd.Flags().Var(value, "shard", "do only share I of N, for merge to join; auto takes the rank from Slurm or Open MPI")
	return &value.Shard
}

type shardValue struct{ shard.Shard }

func (*shardValue) Type() string { return "I/N|auto" }

func (v *shardValue) Set(text string) (err error) {
	if text == "auto" {
		v.Shard, err = shard.FromEnvironment(os.Getenv)
	} else {
		v.Shard, err = shard.Parse(text)
	}
	return err
}
