package flow

import "testing"

func TestTaskIDsTellTheirUnits(t *testing.T) {
	for id, want := range map[string]int64{
		taskID("shard", 7, 8):                                1,
		taskID("point", 500, 1000):                           500,
		"run-a/" + taskID("point", 3, 4):                     1,
		"run-a/point-3/round-2/" + taskID("shard", 256, 512): 256,
		"17": 0, // the SDK numbers the activities that have no ID
	} {
		if got := unitsIn(id); got != want {
			t.Errorf("%s stands for %d units, want %d", id, got, want)
		}
	}
}
