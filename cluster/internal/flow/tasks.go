package flow

import (
	"fmt"
	"strings"
	"time"

	"go.temporal.io/sdk/temporal"
	"go.temporal.io/sdk/workflow"
)

const (
	heartbeatEvery = 5 * time.Second
	// longestStall is how long the server may stand still without any work being lost.
	longestStall = 20 * time.Second
	// HeartbeatTimeout is how soon a lost worker's task goes to another. The server's
	// clock runs on while it stalls, and it needs some time to catch up.
	HeartbeatTimeout = heartbeatEvery + longestStall + 10*time.Second
	// mostAttempts ends a study whose task keeps killing workers, as by using all memory.
	mostAttempts = 20

	ledgerKey = "progress"
)

// shardQueue is apart from the study's own, so that no merge waits behind shards.
func shardQueue(queue string) string { return queue + "-shards" }

func activityOptions() workflow.ActivityOptions {
	return workflow.ActivityOptions{
		// Heartbeats tell a slow task from a lost one, so its length need not be limited.
		StartToCloseTimeout: 365 * 24 * time.Hour, HeartbeatTimeout: HeartbeatTimeout,
		RetryPolicy: &temporal.RetryPolicy{MaximumAttempts: mostAttempts, MaximumInterval: 30 * time.Second},
	}
}

// chore starts an activity that simulates next to nothing.
func chore(ctx workflow.Context, name string, input any) workflow.Future {
	return workflow.ExecuteActivity(workflow.WithActivityOptions(ctx, activityOptions()), name, input)
}

// ledger is a workflow's memo of what its tasks are worth. Together with the
// server's list of those still pending, it gives progress without asking a worker.
// Work is counted in units: points in a study, and shards below that.
type ledger struct {
	Before, Started, Total int64 // by earlier runs, by this one, and in all
}

// taskID names the task for the units from to to-1, as "shards-16..31" or "shard-7".
func taskID(unit string, from, to int64) string {
	if to == from+1 {
		return fmt.Sprintf("%s-%d", unit, from)
	}
	return fmt.Sprintf("%ss-%d..%d", unit, from, to-1)
}

// unitsIn returns how many units a task's ID stands for; none for a chore.
func unitsIn(id string) int64 {
	dash := strings.LastIndex(id, "-")
	if dash < 0 {
		return 0
	}
	var first, last int64
	if _, err := fmt.Sscanf(id[dash+1:], "%d..%d", &first, &last); err != nil {
		return 1
	}
	return last - first + 1
}

// tasks are the shards and children that one run of a workflow starts together.
type tasks struct {
	ctx     workflow.Context
	ledger  ledger
	futures []workflow.Future
}

func newTasks(ctx workflow.Context, before, total int64) *tasks {
	return &tasks{ctx: ctx, ledger: ledger{Before: before, Total: total}}
}

func (t *tasks) shard(id, name string, input any) {
	options := activityOptions()
	options.ActivityID, options.TaskQueue = id, shardQueue(workflow.GetInfo(t.ctx).TaskQueueName)
	t.add(id, workflow.ExecuteActivity(workflow.WithActivityOptions(t.ctx, options), name, input))
}

// child starts a workflow, which Temporal ends if this one ends first.
func (t *tasks) child(id, name string, input any) {
	ctx := workflow.WithChildOptions(t.ctx, workflow.ChildWorkflowOptions{WorkflowID: id})
	t.add(id, workflow.ExecuteChildWorkflow(ctx, name, input))
}

func (t *tasks) add(id string, future workflow.Future) {
	t.ledger.Started += unitsIn(id)
	t.futures = append(t.futures, future)
}

// wait returns when all the tasks are done, or as soon as one has failed.
func (t *tasks) wait() error {
	err := workflow.UpsertMemo(t.ctx, map[string]any{ledgerKey: t.ledger})
	selector := workflow.NewSelector(t.ctx)
	for _, future := range t.futures {
		selector.AddFuture(future, func(done workflow.Future) { err = done.Get(t.ctx, nil) })
	}
	for left := len(t.futures); left > 0 && err == nil; left-- {
		selector.Select(t.ctx)
	}
	return err
}
