package datasets

import (
	"bytes"
	"math/rand/v2"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/hedgelab/hedgelab/internal/base/property"
)

func binaryFixtures(t testing.TB) [][]byte {
	files := [][]byte{workbook(t, nil)}
	for _, pattern := range []string{"testdata/writers/*.*", "testdata/saved/*.parquet", "testdata/saved/*.arrow", "../internal/input/sheet/testdata/gnumeric-*.xls"} {
		names, _ := filepath.Glob(pattern)
		for _, name := range names {
			files = append(files, contents(t, name))
		}
	}
	return files
}

// checkRead holds for any bytes: a one-line error, or a sound series.
func checkRead(t *testing.T, content []byte) {
	s, err := readText(t, string(content), Options{})
	if err != nil {
		if strings.ContainsAny(err.Error(), "\n\r\x1b") {
			t.Errorf("control codes in %q", err)
		}
		return
	}
	if err := s.validate(); err != nil || len(s.Values) == 0 || s.detail.Stamps != nil && !s.dated() {
		t.Fatalf("%d values, %d dates: %v", len(s.Values), len(s.detail.Stamps), err)
	}
	for i := 1; i < len(s.detail.Stamps); i++ {
		if s.detail.Stamps[i-1].Compare(s.detail.Stamps[i]) >= 0 {
			t.Fatalf("%s comes before %s", s.Date(i-1), s.Date(i))
		}
	}
}

func TestTruncatedFilesAreNeverReadInSilence(t *testing.T) {
	for i, whole := range binaryFixtures(t) {
		for size := 8; size < len(whole); size += 1 + len(whole)/40 {
			if s, err := readText(t, string(whole[:size]), Options{}); err == nil && len(s.Warnings) == 0 {
				t.Errorf("file %d cut to %d of %d bytes gave %d rows", i, size, len(whole), len(s.Values))
			}
		}
	}
}

func TestFlippedBytes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var before, after runtime.MemStats
	for i, whole := range binaryFixtures(t) {
		for range property.Pick(15, 100) {
			damaged, at := bytes.Clone(whole), random.IntN(len(whole))
			damaged[at] ^= byte(1 + random.IntN(255))
			runtime.ReadMemStats(&before)
			checkRead(t, damaged)
			if runtime.ReadMemStats(&after); after.TotalAlloc-before.TotalAlloc > 500<<20 {
				t.Errorf("file %d, byte %d: allocated %d bytes", i, at, after.TotalAlloc-before.TotalAlloc)
			}
		}
	}
}

func FuzzText(f *testing.F) {
	for _, content := range sameSeries {
		f.Add([]byte(content))
	}
	f.Fuzz(checkRead)
}

func FuzzBinary(f *testing.F) {
	for _, content := range binaryFixtures(f) {
		f.Add(content)
	}
	f.Fuzz(checkRead)
}
