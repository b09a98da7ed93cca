//go:build unix

package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"log/slog"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"go.temporal.io/sdk/client"
	"go.temporal.io/sdk/log"

	"github.com/hedgelab/hedgelab/cluster/internal/flow"
)

// deadline ends a test that hangs.
const deadline = 4 * time.Minute

// All tests share these: the built programs, and one server that is a process of its own.
var (
	programs      string
	serverAddress string
)

func TestMain(m *testing.M) {
	// Tests that wait for a timeout need no core, so more run than there are cores.
	err := flag.Set("test.parallel", fmt.Sprint(runtime.GOMAXPROCS(0)+3))
	if err = cmp.Or(err, withServer(m)); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func withServer(m *testing.M) (err error) {
	if programs, err = os.MkdirTemp("", "backtest-cluster-test"); err != nil {
		return err
	}
	defer os.RemoveAll(programs)
	if err := errors.Join(build("..", "-o", programs, "./..."), build("../../..", "-o", programs, "./cmd/backtest")); err != nil {
		return err
	}
	server, address, err := startServer("--port", "0")
	if err != nil {
		return err
	}
	defer server.kill()
	serverAddress = address
	m.Run()
	return nil
}

func build(dir string, args ...string) error {
	command := exec.Command("go", append([]string{"build", "-ldflags=-s -w"}, args...)...)
	command.Dir = dir
	if out, err := command.CombinedOutput(); err != nil {
		return fmt.Errorf("%v: %w\n%s", command, err, out)
	}
	return nil
}

func startServer(args ...string) (*process, string, error) {
	server, err := launch("", nil, "backtest-server", args...)
	if err != nil {
		return nil, "", err
	}
	if !eventually(func() bool { return strings.HasSuffix(server.stdout.String(), "\n") || server.hasEnded() }) || server.hasEnded() {
		server.kill()
		return nil, "", fmt.Errorf("the server did not start: %s", &server.stderr)
	}
	words := strings.Fields(server.stdout.String())
	return server, words[len(words)-1], nil
}

func eventually(holds func() bool) bool {
	for start := time.Now(); !holds(); time.Sleep(50 * time.Millisecond) {
		if time.Since(start) > deadline {
			return false
		}
	}
	return true
}

// output can be read while a process writes it.
type output struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (o *output) Write(p []byte) (int, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.Write(p)
}

func (o *output) String() string {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.String()
}

type process struct {
	*exec.Cmd
	stdout, stderr output
	ended          chan struct{}
}

func launch(dir string, env []string, program string, args ...string) (*process, error) {
	p := &process{Cmd: exec.Command(filepath.Join(programs, program), args...), ended: make(chan struct{})}
	p.Dir, p.Stdout, p.Stderr = dir, &p.stdout, &p.stderr
	p.Env = slices.Concat(os.Environ(), []string{"TEMPORAL_API_KEY="}, env)
	if err := p.Start(); err != nil {
		return nil, err
	}
	go func() {
		defer close(p.ended)
		_ = p.Wait() // the exit status is in ProcessState
	}()
	return p, nil
}

func (p *process) hasEnded() bool {
	select {
	case <-p.ended:
		return true
	default:
		return false
	}
}

// kill sends SIGKILL to this process's ID.
func (p *process) kill() {
	_ = p.Process.Kill() // it may have ended
	<-p.ended
}

// site is one test's task queue and the directory that it submits from.
type site struct {
	testing.TB
	address, queue, dir string
	env                 []string
}

func newSite(tb testing.TB) *site {
	dir := tb.TempDir()
	return &site{TB: tb, address: serverAddress, queue: filepath.Base(filepath.Dir(dir)), dir: dir}
}

func parallelSite(t *testing.T) *site {
	t.Parallel()
	return newSite(t)
}

func (s *site) check(err error) {
	s.Helper()
	if err != nil {
		s.Fatal(err)
	}
}

// ownServer starts a server that no other test uses.
func (s *site) ownServer(args ...string) *process {
	s.Helper()
	server, address, err := startServer(append(args, "--port", "0")...)
	s.check(err)
	s.Cleanup(server.kill)
	s.address = address
	return server
}

func (s *site) client() client.Client {
	s.Helper()
	c, err := client.Dial(client.Options{HostPort: s.address, Logger: log.NewStructuredLogger(slog.New(slog.DiscardHandler))})
	s.check(err)
	s.Cleanup(c.Close)
	return c
}

func (s *site) write(name, text string) {
	s.Helper()
	s.check(os.WriteFile(filepath.Join(s.dir, name), []byte(text), 0o600))
}

func (s *site) read(name string) string {
	s.Helper()
	text, err := os.ReadFile(filepath.Join(s.dir, name))
	s.check(err)
	return string(text)
}

func (s *site) launch(dir, program, line string) *process {
	s.Helper()
	args := strings.Fields(line)
	if program != "backtest" {
		args = append([]string{"--address", s.address, "--task-queue", s.queue}, args...)
	}
	p, err := launch(dir, s.env, program, args...)
	s.check(err)
	s.Cleanup(p.kill)
	return p
}

func (s *site) start(line string) *process { return s.launch(s.dir, "backtest-cluster", line) }

// worker starts a worker in a directory of its own.
func (s *site) worker(cores int) *process {
	s.Helper()
	p := s.launch(s.TempDir(), "backtest-cluster", fmt.Sprint("worker --workers ", cores))
	s.awaitNote(p, "takes shards")
	s.Cleanup(func() {
		const payloadWarning = "TMPRL1103"
		if logged := p.stderr.String(); strings.Contains(logged, payloadWarning) {
			s.Errorf("a payload was too large: %s", logged)
		}
	})
	return p
}

func (s *site) await(what string, holds func() bool) {
	s.Helper()
	if !eventually(holds) {
		s.Fatalf("gave up waiting until %s", what)
	}
}

func (s *site) awaitNote(p *process, text string) {
	s.Helper()
	s.await("a note says "+text, func() bool { return p.hasEnded() || strings.Contains(p.stderr.String(), text) })
	s.wantIn(p.stderr.String(), text)
}

// exits waits for a process to end with a status, and returns its standard output.
func (s *site) exits(p *process, status int) string {
	s.Helper()
	select {
	case <-p.ended:
	case <-time.After(deadline):
		s.Fatalf("%v hangs: %s", p.Args, &p.stderr)
	}
	if got := p.ProcessState.ExitCode(); got != status {
		s.Fatalf("%.300s: exit status %d, want %d: %s", fmt.Sprint(p.Args), got, status, &p.stderr)
	}
	return p.stdout.String()
}

func (s *site) cluster(line string) string {
	s.Helper()
	return s.exits(s.start(line), 0)
}

func (s *site) local(line string) string {
	s.Helper()
	return s.exits(s.launch(s.dir, "backtest", line), 0)
}

// fails returns the standard error of a command that must print nothing else.
func (s *site) fails(line string, status int, wanted ...string) string {
	s.Helper()
	p := s.start(line)
	if out := s.exits(p, status); out != "" {
		s.Errorf("%s printed %q", line, out)
	}
	s.wantIn(p.stderr.String(), wanted...)
	return p.stderr.String()
}

func (s *site) detach(line string) string {
	s.Helper()
	return strings.TrimSpace(s.cluster(line + " --detach"))
}

// submittedID waits for a submitter to name its study.
func (s *site) submittedID(p *process) string {
	s.Helper()
	s.awaitNote(p, "submitted study ")
	_, rest, _ := strings.Cut(p.stderr.String(), "submitted study ")
	return strings.Fields(rest)[0]
}

func (s *site) status(id string) (status flow.Status) {
	s.Helper()
	s.check(json.Unmarshal([]byte(s.cluster("status --format json "+id)), &status))
	return status
}

func (s *site) wantIn(text string, wanted ...string) {
	s.Helper()
	for _, part := range wanted {
		if !strings.Contains(text, part) {
			s.Fatalf("%q is missing from:\n%s", part, text)
		}
	}
}

func (s *site) wantSame(got, want string) {
	s.Helper()
	if got == want && want != "" {
		return
	}
	at := 0
	for at < min(len(got), len(want)) && got[at] == want[at] {
		at++
	}
	from := max(at-100, 0)
	s.Fatalf("output differs from backtest's at byte %d:\n%.200s\nwant:\n%.200s", at, got[from:], want[from:])
}
