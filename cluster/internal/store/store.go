// Package store keeps a study's data in Temporal when it is too large to pass
// through a workflow's history. Each chunk is the input of a workflow of its own,
// from whose history any client can read it, with or without a worker.
package store

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"go.temporal.io/api/common/v1"
	"go.temporal.io/api/enums/v1"
	"go.temporal.io/api/serviceerror"
	"go.temporal.io/sdk/client"
	"go.temporal.io/sdk/converter"
	"go.temporal.io/sdk/temporal"
)

// chunkBytes is below the 512 KiB at which Temporal starts to warn of a payload.
const chunkBytes = 500_000

// ErrServer marks a failure of the server or the network, which may pass.
var ErrServer = errors.New("a request to Temporal failed")

// Blob is some bytes, or where to find them.
type Blob struct {
	Inline []byte `json:",omitempty"`
	Key    string `json:",omitempty"`
	Chunks int    `json:",omitempty"`
}

func (b Blob) chunkID(i int) string { return fmt.Sprintf("%s/%d", b.Key, i) }

// Store is a connection to one namespace.
type Store struct {
	Client    client.Client
	Namespace string
	// Queue is the task queue on which workers have called [Register].
	Queue string
}

// Put returns data itself if it has at most inline bytes, and otherwise stores it
// for as long as Temporal remembers the owner, for which [Store.Open] was called.
func (s Store) Put(ctx context.Context, owner string, data []byte, inline int) (Blob, error) {
	if len(data) <= inline {
		return Blob{Inline: data}, nil
	}
	// A fresh key keeps the chunks of two attempts at one task apart.
	blob := Blob{Key: owner + "/data-" + rand.Text()}
	for chunk := range slices.Chunk(data, chunkBytes) {
		if err := s.write(ctx, owner, blob.chunkID(blob.Chunks), chunk); err != nil {
			return Blob{}, err
		}
		blob.Chunks++
	}
	return blob, nil
}

// Get returns the bytes of a blob.
func (s Store) Get(ctx context.Context, blob Blob) ([]byte, error) {
	data := blob.Inline
	for i := range blob.Chunks {
		chunk, err := s.read(ctx, blob.chunkID(i))
		if err != nil {
			return nil, err
		}
		data = append(data, chunk...)
	}
	return data, nil
}

// Discard deletes a blob ahead of time.
func (s Store) Discard(ctx context.Context, blob Blob) error {
	for i := range blob.Chunks {
		if err := s.delete(ctx, &common.WorkflowExecution{WorkflowId: blob.chunkID(i)}); err != nil {
			return err
		}
	}
	return nil
}

// Save stores data under a name, whole or not at all. The first to save a name wins.
func (s Store) Save(ctx context.Context, owner, name string, data []byte) error {
	blob, err := s.Put(ctx, owner, data, chunkBytes/2)
	if err != nil {
		return err
	}
	record, err := json.Marshal(blob)
	if err != nil {
		return err
	}
	return s.write(ctx, owner, owner+"/"+name, record)
}

// Load returns what was saved under a name.
func (s Store) Load(ctx context.Context, owner, name string) ([]byte, error) {
	record, err := s.read(ctx, owner+"/"+name)
	if err != nil {
		return nil, err
	}
	var blob Blob
	if err := json.Unmarshal(record, &blob); err != nil {
		return nil, err
	}
	return s.Get(ctx, blob)
}

func (s Store) write(ctx context.Context, owner, id string, chunk []byte) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	// Stopping between the two calls could leave a chunk open for good.
	ctx = context.WithoutCancel(ctx)
	if isNew, err := s.start(ctx, owner, id, chunk); !isNew {
		return err
	}
	return s.checkLease(ctx, owner, id)
}

func (s Store) start(ctx context.Context, owner, id string, chunk []byte) (isNew bool, err error) {
	_, err = s.Client.ExecuteWorkflow(ctx, client.StartWorkflowOptions{
		ID: id, TaskQueue: s.Queue, StartDelay: firstCheck,
		WorkflowIDReusePolicy: enums.WORKFLOW_ID_REUSE_POLICY_REJECT_DUPLICATE, WorkflowExecutionErrorWhenAlreadyStarted: true,
	}, keepName, chunk, owner)
	if err != nil && !temporal.IsWorkflowExecutionAlreadyStartedError(err) {
		return false, serverError(err)
	}
	return err == nil, nil
}

func (s Store) read(ctx context.Context, id string) ([]byte, error) {
	chunk, err := Input[[]byte](ctx, s.Client, id)
	switch {
	case IsNotFound(err):
		return nil, fmt.Errorf("the data in workflow %q has expired or was deleted", id)
	case err != nil:
		return nil, serverError(err)
	}
	return chunk, nil
}

// Input returns the first argument of a workflow's latest run.
func Input[T any](ctx context.Context, c client.Client, id string) (input T, err error) {
	events := c.GetWorkflowHistory(ctx, id, "", false, enums.HISTORY_EVENT_FILTER_TYPE_ALL_EVENT)
	if !events.HasNext() {
		return input, fmt.Errorf("workflow %q has no history", id)
	}
	first, err := events.Next()
	if err != nil {
		return input, err
	}
	err = converter.GetDefaultDataConverter().FromPayloads(first.GetWorkflowExecutionStartedEventAttributes().GetInput(), &input)
	return input, err
}

// IsNotFound reports whether the server knew of no such workflow.
func IsNotFound(err error) bool {
	_, missing := errors.AsType[*serviceerror.NotFound](err)
	return missing
}
