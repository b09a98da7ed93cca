package store

import (
	"context"
	"time"

	"go.temporal.io/api/enums/v1"
	"go.temporal.io/sdk/activity"
	"go.temporal.io/sdk/worker"
	"go.temporal.io/sdk/workflow"
)

const (
	keepName   = "hedgelab.Keep"
	isOpenName = "hedgelab.IsOpen"

	firstCheck   = time.Minute
	longestPause = 24 * time.Hour
)

// Register lets a worker look after stored data.
func Register(registry worker.Registry) {
	registry.RegisterWorkflowWithOptions(keep, workflow.RegisterOptions{Name: keepName})
	registry.RegisterActivityWithOptions(isOpen, activity.RegisterOptions{Name: isOpenName})
}

// keep holds a chunk by staying open until its owner has closed. Temporal forgets
// only closed workflows, so a study may run longer than the namespace's retention.
// [Store.Release] closes it sooner, unless the owner was ended by other means.
func keep(ctx workflow.Context, _ []byte, owner string) error {
	ctx = workflow.WithStartToCloseTimeout(ctx, time.Minute)
	for pause := 8 * firstCheck; ; pause = min(8*pause, longestPause) {
		var open bool
		if err := workflow.ExecuteActivity(ctx, isOpenName, owner).Get(ctx, &open); err != nil || !open {
			return err
		}
		if err := workflow.Sleep(ctx, pause); err != nil {
			return err
		}
	}
}

func isOpen(ctx context.Context, id string) (bool, error) {
	described, err := activity.GetClient(ctx).DescribeWorkflowExecution(ctx, id, "")
	if IsNotFound(err) {
		return false, nil
	}
	return IsOpen(described.GetWorkflowExecutionInfo().GetStatus()), err
}

// IsOpen reports whether a workflow with this status has yet to end. A run that
// continued as new is seen only in the instant before its successor.
func IsOpen(status enums.WorkflowExecutionStatus) bool {
	return status == enums.WORKFLOW_EXECUTION_STATUS_RUNNING || status == enums.WORKFLOW_EXECUTION_STATUS_CONTINUED_AS_NEW ||
		status == enums.WORKFLOW_EXECUTION_STATUS_PAUSED
}
