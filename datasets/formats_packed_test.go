package datasets

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"encoding/hex"
	"errors"
	"strings"
	"testing"

	"github.com/pierrec/lz4/v4"
)

const twoDaysCSV = "date,close\n2020-01-13,1234.5\n2020-01-14,1240\n"

// twoDaysBzip2 is twoDaysCSV after bzip2, which Go cannot write.
const twoDaysBzip2 = "425a6839314159265359386f5d820000135980001000077e002e048c002000212a1a4f47a5186a14d32313131350ea2ec21881152e218b087a795cda3597ecf3b33f8bb9229c28481c37aec100"

func TestSoundArchives(t *testing.T) {
	bz, err := hex.DecodeString(twoDaysBzip2)
	must(t, err)
	var framed bytes.Buffer
	w := lz4.NewWriter(&framed)
	_, err = w.Write([]byte(twoDaysCSV))
	must(t, errors.Join(err, w.Close()))
	pack := func(format, text string) string { return packed(t, format, []byte(text)) }
	const skippable = "\x5a\x2a\x4d\x18\x03\x00\x00\x00abc"
	gz, zst, zeros, head, tail := pack("gzip", twoDaysCSV), pack("zstd", twoDaysCSV), strings.Repeat("\x00", 9000), twoDaysCSV[:20], twoDaysCSV[20:]
	for i, form := range []string{
		gz + "\x00", gz + zeros, gz + "\r\n", pack("gzip", "") + pack("gzip", head) + zeros + pack("gzip", tail) + zeros,
		zst + zeros, skippable + zst, skippable + pack("zstd", head) + skippable + pack("zstd", tail) + skippable,
		string(bz), string(bz) + zeros, framed.String(), pack("zip", twoDaysCSV) + zeros,
		storedZip(t, zip.FileHeader{Method: 12}, string(bz)), storedZip(t, zip.FileHeader{Method: 93}, zst),
	} {
		if s, err := readText(t, form, Options{}); err != nil || show(s) != twoDays {
			t.Errorf("form %d: %v, %v", i, s, err)
		}
	}
	// Zeros are also what a download that broke off leaves in a file of the full size.
	for _, whole := range []string{gz, zst, string(bz)} {
		for _, form := range []string{whole[:len(whole)-9] + zeros, whole + zeros + "x", whole + whole[:12], whole + "junk and more junk"} {
			_, err := readText(t, form, Options{})
			wantError(t, err, "damaged")
		}
	}
}

// storedZip holds twoDaysCSV as compressed elsewhere.
func storedZip(t *testing.T, h zip.FileHeader, compressed string) string {
	var b bytes.Buffer
	z := zip.NewWriter(&b)
	h.Name, h.CompressedSize64, h.UncompressedSize64 = "a.csv", uint64(len(compressed)), uint64(len(twoDaysCSV))
	w, err := z.CreateRaw(&h)
	must(t, err)
	_, err = w.Write([]byte(compressed))
	must(t, errors.Join(err, z.Close()))
	return b.String()
}

func TestUnsupportedArchivesAreNotCalledDamaged(t *testing.T) {
	var tape bytes.Buffer
	must(t, tar.NewWriter(&tape).WriteHeader(&tar.Header{Name: "a.csv"}))
	for form, want := range map[string]string{
		storedZip(t, zip.FileHeader{Method: 9}, "x"): "Deflate64",
		storedZip(t, zip.FileHeader{Flags: 1}, "x"):  "password",
		packed(t, "gzip", tape.Bytes()):              "tar",
		"\x28\xb5\x2f\xfd\x00\xa8\x01\x00\x00":       "window",
	} {
		_, err := readText(t, form, Options{})
		wantError(t, err, want, "unpack it")
	}
}
