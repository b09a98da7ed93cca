//go:build unix

package main

import (
	"testing"
	"time"
)

// BenchmarkBillionPaths reports how many times longer two one-core workers take
// than backtest on two cores. The server and the submitter share the machine.
func BenchmarkBillionPaths(b *testing.B) {
	const run = "run --paths 1e9 --format json"
	s := newSite(b)
	s.env = []string{"GOMAXPROCS=1"}
	s.worker(1)
	s.worker(1)
	s.env = []string{"GOMAXPROCS=2"}
	var local, cluster time.Duration
	for b.Loop() {
		start := time.Now()
		want := s.local(run)
		local += time.Since(start)
		start = time.Now()
		got := s.cluster(run)
		cluster += time.Since(start)
		s.wantSame(got, want)
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(local.Seconds()/float64(b.N), "local-s")
	b.ReportMetric(cluster.Seconds()/float64(b.N), "cluster-s")
	b.ReportMetric(cluster.Seconds()/local.Seconds(), "ratio")
}

// BenchmarkShardCost reports what a shard costs beyond its paths: one study is cut
// so finely that its time is nearly all Temporal, encoding and merging.
func BenchmarkShardCost(b *testing.B) {
	const run = "run --paths 1e8 --format json"
	s := newSite(b)
	server := s.ownServer()
	s.env = []string{"GOMAXPROCS=1"}
	workers := []*process{s.worker(1), s.worker(1)}
	shards := 0
	var wall, simulating time.Duration
	for b.Loop() {
		local := s.launch(s.dir, "backtest", run)
		want := s.exits(local, 0)
		simulating += local.cpu()
		start := time.Now()
		submitter := s.start(run + " --shard-time 6ms")
		s.wantSame(s.exits(submitter, 0), want)
		wall += time.Since(start)
		shards += s.record(s.submittedID(submitter)).completed[shardActivity]
	}
	perShard := func(d time.Duration) float64 { return 1000 * d.Seconds() / float64(shards) }
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(float64(shards/b.N), "shards")
	b.ReportMetric(perShard(wall), "wall-ms/shard")
	b.ReportMetric(perShard(workers[0].cpu()+workers[1].cpu()-simulating), "worker-ms/shard")
	b.ReportMetric(perShard(server.cpu()), "server-ms/shard")
}

// cpu ends a process and returns the processor time that it used.
func (p *process) cpu() time.Duration {
	p.kill()
	return p.ProcessState.UserTime() + p.ProcessState.SystemTime()
}
