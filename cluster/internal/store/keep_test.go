package store

import (
	"context"
	"log/slog"
	"testing"
	"time"

	"go.temporal.io/sdk/activity"
	"go.temporal.io/sdk/log"
	"go.temporal.io/sdk/testsuite"
)

func TestDataIsKeptUntilJustAfterItsOwnerCloses(t *testing.T) {
	for _, ownerLife := range []time.Duration{0, time.Hour, 90 * 24 * time.Hour} {
		var suite testsuite.WorkflowTestSuite
		suite.SetLogger(log.NewStructuredLogger(slog.New(slog.DiscardHandler)))
		env := suite.NewTestWorkflowEnvironment()
		start := env.Now()
		env.RegisterActivityWithOptions(func(_ context.Context, id string) (bool, error) {
			return id == "owner" && env.Now().Sub(start) < ownerLife, nil
		}, activity.RegisterOptions{Name: isOpenName})
		env.ExecuteWorkflow(keep, []byte("data"), "owner")
		if kept := env.Now().Sub(start); env.GetWorkflowError() != nil || kept < ownerLife || kept > ownerLife+longestPause {
			t.Errorf("an owner that lived %v had its data kept %v: %v", ownerLife, kept, env.GetWorkflowError())
		}
	}
}
