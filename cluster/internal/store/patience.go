package store

import (
	"context"
	"errors"
	"slices"
	"time"

	"go.temporal.io/api/workflowservice/v1"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
)

// patientCalls are those whose failure would throw a task's work away. Each may be sent twice.
var patientCalls = []string{
	workflowservice.WorkflowService_RecordActivityTaskHeartbeat_FullMethodName,
	workflowservice.WorkflowService_RespondActivityTaskCompleted_FullMethodName,
	workflowservice.WorkflowService_StartWorkflowExecution_FullMethodName,
	workflowservice.WorkflowService_DescribeWorkflowExecution_FullMethodName,
	workflowservice.WorkflowService_GetWorkflowExecutionHistory_FullMethodName,
}

// Patient makes a worker's calls wait this long for a server that stalls or restarts.
// The SDK has no setting for it: it gives any call at most 10 s, cancels an activity
// whose heartbeat fails, and drops a result that it could not deliver.
func Patient(patience time.Duration) grpc.UnaryClientInterceptor {
	const pause = 250 * time.Millisecond
	return func(ctx context.Context, method string, request, reply any, conn *grpc.ClientConn, invoke grpc.UnaryInvoker, options ...grpc.CallOption) error {
		if !slices.Contains(patientCalls, method) {
			return invoke(ctx, method, request, reply, conn, options...)
		}
		longer, cancel := context.WithTimeout(context.WithoutCancel(ctx), patience)
		defer cancel()
		defer context.AfterFunc(ctx, func() {
			if errors.Is(ctx.Err(), context.Canceled) {
				cancel()
			}
		})()
		for {
			err := invoke(longer, method, request, reply, conn, options...)
			if code := status.Code(err); code != codes.Unavailable && code != codes.DeadlineExceeded || sleep(longer, pause) != nil {
				return err
			}
		}
	}
}

func sleep(ctx context.Context, pause time.Duration) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(pause):
		return nil
	}
}
