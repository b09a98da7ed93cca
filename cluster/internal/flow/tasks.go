package flow

import (
	"time"

	"go.temporal.io/sdk/temporal"
	"go.temporal.io/sdk/workflow"
)

const (
	heartbeatEvery = 2 * time.Second
	// heartbeatTimeout is how soon a lost worker's task goes to another.
	heartbeatTimeout = 10 * time.Second
	// mostAttempts ends a study whose task keeps killing workers, as by using all memory.
	mostAttempts = 20

	ledgerKey = "progress"
)

// shardQueue is apart from the study's own, so that no merge waits behind shards.
func shardQueue(queue string) string { return queue + "-shards" }

func activityOptions() workflow.ActivityOptions {
	return workflow.ActivityOptions{
		// Heartbeats tell a slow task from a lost one, so its length need not be limited.
		StartToCloseTimeout: 365 * 24 * time.Hour, HeartbeatTimeout: heartbeatTimeout,
		RetryPolicy: &temporal.RetryPolicy{MaximumAttempts: mostAttempts, MaximumInterval: 30 * time.Second},
	}
}

// chore starts an activity that simulates next to nothing.
func chore(ctx workflow.Context, name string, input any) workflow.Future {
	return workflow.ExecuteActivity(workflow.WithActivityOptions(ctx, activityOptions()), name, input)
}

// ledger is a workflow's memo of what its tasks are worth. Together with the
// server's list of those still pending, it gives progress without asking a worker.
type ledger struct {
	Before float64            // the share done by earlier runs
	Shares map[string]float64 // by activity or child ID
}

// tasks are the shards and children that one run of a workflow starts together.
type tasks struct {
	ctx     workflow.Context
	ledger  ledger
	futures []workflow.Future
}

func newTasks(ctx workflow.Context, before float64) *tasks {
	return &tasks{ctx: ctx, ledger: ledger{Before: before, Shares: map[string]float64{}}}
}

func (t *tasks) shard(id string, share float64, name string, input any) {
	options := activityOptions()
	options.ActivityID, options.TaskQueue = id, shardQueue(workflow.GetInfo(t.ctx).TaskQueueName)
	t.add(id, share, workflow.ExecuteActivity(workflow.WithActivityOptions(t.ctx, options), name, input))
}

// child starts a workflow, which Temporal ends if this one ends first.
func (t *tasks) child(id string, share float64, name string, input any) {
	ctx := workflow.WithChildOptions(t.ctx, workflow.ChildWorkflowOptions{WorkflowID: id})
	t.add(id, share, workflow.ExecuteChildWorkflow(ctx, name, input))
}

func (t *tasks) add(id string, share float64, future workflow.Future) {
	t.ledger.Shares[id] = share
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
