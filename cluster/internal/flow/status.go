package flow

import (
	"context"
	"errors"

	"go.temporal.io/api/enums/v1"
	"go.temporal.io/api/workflowservice/v1"
	"go.temporal.io/sdk/converter"

	"github.com/hedgelab/hedgelab/cluster/internal/store"
)

// The states of a study.
const (
	Running   = "running"
	Done      = "done"
	Failed    = "failed"
	Cancelled = "cancelled"
)

// Status is how a study stands.
type Status struct {
	ID    string `json:"id"`
	State string `json:"state"`
	// Progress is the share done. It is nil once a study has failed or been cancelled.
	Progress *float64 `json:"progress"`
	// Running and Waiting count the tasks that have a worker and that need one.
	Running int    `json:"running"`
	Waiting int    `json:"waiting"`
	Queue   string `json:"task_queue"`
	Error   string `json:"error,omitempty"`
}

// Status asks the server about the study and each workflow under it.
func (h *Handle) Status(ctx context.Context) (*Status, error) {
	described, err := h.store.Client.DescribeWorkflowExecution(ctx, h.ID, "")
	if err != nil {
		return nil, err
	}
	s := &Status{ID: h.ID, State: Running, Queue: h.Queue}
	if store.IsOpen(described.GetWorkflowExecutionInfo().GetStatus()) {
		share, err := h.survey(ctx, described, s)
		s.Progress = &share
		return s, err
	}
	err = h.Wait(ctx)
	switch ended, ok := errors.AsType[*EndedError](err); {
	case err == nil:
		s.State, s.Progress = Done, new(1.0)
	case !ok:
		return nil, err
	case ended.Reason == "":
		s.State = Cancelled
	default:
		s.State, s.Error = Failed, ended.Reason
	}
	return s, nil
}

// survey returns the share of one workflow that is done, and counts its tasks into s.
func (h *Handle) survey(ctx context.Context, described *workflowservice.DescribeWorkflowExecutionResponse, s *Status) (float64, error) {
	if task := described.GetPendingWorkflowTask(); task != nil {
		s.count(task.GetState() == enums.PENDING_WORKFLOW_TASK_STATE_STARTED)
	}
	codec := converter.GetDefaultDataConverter()
	var l ledger
	if err := codec.FromPayload(described.GetWorkflowExecutionInfo().GetMemo().GetFields()[ledgerKey], &l); err != nil {
		return 0, err
	}
	done := float64(l.Before + l.Started)
	for _, task := range described.GetPendingActivities() {
		s.count(task.GetState() == enums.PENDING_ACTIVITY_STATE_STARTED)
		var share float64
		if err := codec.FromPayloads(task.GetHeartbeatDetails(), &share); err != nil {
			return 0, err
		}
		done -= float64(unitsIn(task.GetActivityId())) * (1 - share)
	}
	for _, child := range described.GetPendingChildren() {
		share, err := h.surveyChild(ctx, child.GetWorkflowId(), s)
		if err != nil {
			return 0, err
		}
		done -= float64(unitsIn(child.GetWorkflowId())) * (1 - share)
	}
	return done / float64(max(l.Total, 1)), nil
}

func (h *Handle) surveyChild(ctx context.Context, id string, s *Status) (float64, error) {
	described, err := h.store.Client.DescribeWorkflowExecution(ctx, id, "")
	if store.IsNotFound(err) {
		return 0, nil // the server has yet to start it
	}
	if err != nil {
		return 0, err
	}
	return h.survey(ctx, described, s)
}

func (s *Status) count(hasWorker bool) {
	if hasWorker {
		s.Running++
	} else {
		s.Waiting++
	}
}
