package shard

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
)

// FromEnvironment finds this process's shard in the variables of Open MPI or
// Slurm. The ranks inside each task of a job array divide that task's share.
func FromEnvironment(getenv func(string) string) (Shard, error) {
	e := environment{getenv: getenv}
	task, tasks := e.arrayTask()
	rank, ranks := e.rank()
	switch {
	case e.err != nil:
		return Shard{}, e.err
	case tasks == 0 && ranks == 0:
		return Shard{}, errors.New("this process has no rank: start it with mpirun, with srun or in a Slurm job array, or give I/N")
	}
	tasks, ranks = max(tasks, 1), max(ranks, 1)
	return Parse(Shard{task*ranks + rank + 1, tasks * ranks}.String())
}

// An environment keeps the first fault in the variables that were read.
type environment struct {
	getenv func(string) string
	err    error
}

func (e *environment) number(name string) int {
	n, err := strconv.Atoi(e.getenv(name))
	if err != nil || n < 0 {
		e.err = cmp.Or(e.err, fmt.Errorf("%s is %q, which is no count; give I/N", name, e.getenv(name)))
	}
	return n
}

// rank prefers mpirun's, since its processes inherit the variables of the Slurm
// step that started it. A batch script has a SLURM_PROCID too, but is one
// process however many tasks it may start, so only a step's size counts.
func (e *environment) rank() (rank, ranks int) {
	for _, names := range [][2]string{{"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"}, {"SLURM_PROCID", "SLURM_STEP_NUM_TASKS"}} {
		if e.getenv(names[0]) != "" && e.getenv(names[1]) != "" {
			return e.pair(names[0], names[1])
		}
	}
	if e.getenv("SLURM_PROCID") != "" && e.getenv("SLURM_ARRAY_TASK_ID") == "" {
		return e.pair("SLURM_PROCID", "SLURM_NTASKS")
	}
	return 0, 0
}

func (e *environment) pair(rankName, sizeName string) (rank, ranks int) {
	if rank, ranks = e.number(rankName), e.number(sizeName); rank >= ranks {
		e.err = cmp.Or(e.err, fmt.Errorf("%s is %d, but %s is only %d; give I/N", rankName, rank, sizeName, ranks))
	}
	return rank, ranks
}

// arrayTask counts from 0, whatever the array's first index and step.
func (e *environment) arrayTask() (task, tasks int) {
	if e.getenv("SLURM_ARRAY_TASK_ID") == "" {
		return 0, 0
	}
	optional := func(name string, absent int) int {
		if e.getenv(name) == "" {
			return absent
		}
		return e.number(name)
	}
	id, tasks := e.number("SLURM_ARRAY_TASK_ID"), e.number("SLURM_ARRAY_TASK_COUNT")
	first, step := optional("SLURM_ARRAY_TASK_MIN", 0), max(optional("SLURM_ARRAY_TASK_STEP", 1), 1)
	last := first + (tasks-1)*step
	if id < first || id > last || (id-first)%step != 0 || optional("SLURM_ARRAY_TASK_MAX", last) != last {
		e.err = cmp.Or(e.err, errors.New("the indices of this job array are not evenly spaced; give I/N"))
	}
	return (id - first) / step, tasks
}
