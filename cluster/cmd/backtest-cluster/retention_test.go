//go:build unix

package main

import (
	"fmt"
	"strings"
	"testing"

	"go.temporal.io/api/common/v1"
	"go.temporal.io/api/workflowservice/v1"

	"github.com/hedgelab/hedgelab/cluster/internal/flow"
	"github.com/hedgelab/hedgelab/cluster/internal/store"
)

// manyResults stores its settings, and a result for each of its points, over several waves.
var manyResults = "sweep --paths 100 --shard-time 1ms --in-flight 8 --vary seed=0" + repeated(",%d", 19) +
	" --define long=" + strings.Repeat("gaussian*0.01+", 80) + "0 --strategy long"

// runs returns a study's workflows that Temporal lists, and meet a condition.
func (s *site) runs(id, condition string) (runs []*common.WorkflowExecution) {
	s.Helper()
	page, err := s.client().ListWorkflow(s.Context(), &workflowservice.ListWorkflowExecutionsRequest{
		Query: fmt.Sprintf("WorkflowId STARTS_WITH %q %s", id, condition),
	})
	s.check(err)
	for _, info := range page.GetExecutions() {
		runs = append(runs, info.GetExecution())
	}
	return runs
}

// wantRetentionToRun needs the workers to be gone, or they would close what was left open.
func (s *site) wantRetentionToRun(id string) {
	s.Helper()
	s.await("every workflow of "+id+" has closed", func() bool { return len(s.runs(id, "AND ExecutionStatus = 'Running'")) == 0 })
	if stored := s.runs(id+"/result", ""); len(stored) == 0 {
		s.Errorf("%s stored no result", id)
	}
}

func TestNothingStaysOpenWithoutWorkers(t *testing.T) {
	s := parallelSite(t)
	worker := s.worker(2)
	done := s.detach(manyResults)
	want := s.cluster("result " + done)
	// The formula has no value at the second strike, which only simulating shows.
	failed := s.detach("sweep --paths 1e4 --vary strike=1,100 --define f=log(spot-strike+2) --strategy f --shard-time 1ms --in-flight 1")
	s.fails("result "+failed, 1, "at strike=100")
	cancelled := s.detach("sweep --vary paths=100,1e12 --in-flight 1")
	s.await("a result is stored", func() bool { return len(s.runs(cancelled+"/result", "")) > 0 })
	worker.kill()
	s.cluster("cancel " + cancelled)

	for _, id := range []string{done, failed, cancelled} {
		s.wantRetentionToRun(id)
	}
	s.wantSame(s.cluster("result "+done), want)
}

func TestDeleteLeavesNothing(t *testing.T) {
	s := parallelSite(t)
	worker := s.worker(2)
	done, kept := s.detach(manyResults), s.detach("run --paths 1000")
	s.cluster("result " + done)
	want := s.cluster("result " + kept)
	running := s.detach("run --paths 1e12 --in-flight 40")
	s.awaitUnderWay(running, -1, 2)
	worker.kill()

	s.fails("delete "+kept[:len(kept)-1], 1, "no study")
	s.fails("delete "+kept+"/result-0", 1, "no study")
	temporal := s.client()
	for _, id := range []string{done, running} {
		runs := s.runs(id, "")
		s.wantIn(s.cluster("delete "+id), id+" is deleted")
		for _, run := range runs {
			if _, err := temporal.DescribeWorkflowExecution(t.Context(), run.GetWorkflowId(), run.GetRunId()); !store.IsNotFound(err) {
				t.Errorf("%v is still there: %v", run, err)
			}
		}
		s.await("nothing of "+id+" is listed", func() bool { return len(s.runs(id, "")) == 0 })
		s.fails("result "+id, 1, "no study")
		s.fails("delete "+id, 1, "no study")
	}
	s.wantSame(s.cluster("result "+kept), want)
}

// A shard can end between the end of its study and its next heartbeat.
func TestLateResultIsNotKept(t *testing.T) {
	s := parallelSite(t)
	data := store.Store{Client: s.client(), Namespace: "default", Queue: s.queue}
	id := s.detach("run")
	s.check(data.Save(t.Context(), id, "result-0", []byte("in time")))
	s.cluster("cancel " + id)
	if data.Save(t.Context(), id, "result-1", []byte("late")) == nil {
		t.Error("a cancelled study took a result")
	}
	s.wantRetentionToRun(id)

	s.check(flow.Delete(t.Context(), data, id))
	if data.Save(t.Context(), id, "result-2", []byte("later")) == nil {
		t.Error("a deleted study took a result")
	}
	s.await("the result is gone", func() bool {
		_, err := data.Load(t.Context(), id, "result-2")
		return err != nil
	})
}
