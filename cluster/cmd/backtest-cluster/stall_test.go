//go:build unix

package main

import (
	"syscall"
	"testing"
	"time"

	"go.temporal.io/api/enums/v1"
	"go.temporal.io/api/workflow/v1"
	"go.temporal.io/sdk/client"
)

// atWork returns a workflow's shard that has a worker, or nil.
func (s *site) atWork(temporal client.Client, id string) *workflow.PendingActivityInfo {
	described, _ := temporal.DescribeWorkflowExecution(s.Context(), id, "") // it may not have started
	for _, task := range described.GetPendingActivities() {
		if simulates(task.GetActivityType().GetName()) && task.GetState() == enums.PENDING_ACTIVITY_STATE_STARTED {
			return task
		}
	}
	return nil
}

// freezeAtWork lets stopped workers run in bursts, until each stands in the middle
// of a shard of its workflow.
func (s *site) freezeAtWork(temporal client.Client, shardsOf map[*process]string) {
	s.Helper()
	s.await("every worker has a shard", func() bool {
		all := true
		for worker, id := range shardsOf {
			if s.atWork(temporal, id) == nil {
				all = false
				s.check(worker.Process.Signal(syscall.SIGCONT))
				time.Sleep(200 * time.Millisecond)
				s.check(worker.Process.Signal(syscall.SIGSTOP))
			}
		}
		return all
	})
}

// One shard only sends heartbeats during the stall. Two others end early in it: one
// has a summary to deliver, and one has results to store.
func TestServerStallLosesNoWork(t *testing.T) {
	const stall = 20 * time.Second
	long := parallelSite(t)
	server := long.ownServer()
	temporal := long.client()
	busy := long.worker(1)
	endless := long.detach("run --paths 1e12 --shard-time 2h") + "/point-0"
	long.await("a heartbeat arrives", func() bool { return long.atWork(temporal, endless).GetHeartbeatDetails() != nil })
	before := long.atWork(temporal, endless)
	if gap := before.GetLastHeartbeatTime().AsTime().Sub(before.GetLastStartedTime().AsTime()); gap < 4*time.Second {
		t.Errorf("a heartbeat came after only %v", gap)
	}

	shardsOf := map[*process]string{}
	var checks []func()
	for _, c := range []struct{ queue, study, pace, under string }{
		{"summary", "run --paths 1e8 --format json", " --shard-time 400ms", "/point-0"},
		{"results", "sweep --vary seed=1:8:1 --paths 1e6 --steps 50 --format json", " --shard-time 1ms", ""},
	} {
		s := newSite(t)
		s.address, s.queue = long.address, c.queue
		worker := s.worker(1)
		s.check(worker.Process.Signal(syscall.SIGSTOP))
		submitter := s.start(c.study + c.pace)
		id := s.submittedID(submitter)
		shardsOf[worker] = id + c.under
		checks = append(checks, func() {
			s.wantSame(s.exits(submitter, 0), s.local(c.study))
			if r := s.record(id); r.retried > 0 {
				t.Errorf("%s: shards were done again: %+v", c.study, r)
			}
		})
	}
	long.freezeAtWork(temporal, shardsOf)
	long.check(server.Process.Signal(syscall.SIGSTOP))
	for worker := range shardsOf {
		long.check(worker.Process.Signal(syscall.SIGCONT))
	}
	time.Sleep(stall)
	resumed := time.Now()
	long.check(server.Process.Signal(syscall.SIGCONT))

	long.await("heartbeats arrive again", func() bool {
		return long.atWork(temporal, endless).GetLastHeartbeatTime().AsTime().After(resumed)
	})
	if after := long.atWork(temporal, endless); after.GetAttempt() != 1 {
		t.Errorf("the long shard was begun again: %v", after)
	}
	busy.kill()
	for _, check := range checks {
		check()
	}
}
