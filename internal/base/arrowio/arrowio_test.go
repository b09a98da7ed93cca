package arrowio

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/ipc"
	"github.com/apache/arrow/go/v17/arrow/memory"
	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/compress"
	"github.com/apache/arrow/go/v17/parquet/pqarrow"

	"github.com/hedgelab/hedgelab/internal/base/column"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func record(t *testing.T, typ arrow.DataType, values string) arrow.Record {
	a, _, err := array.FromJSON(memory.DefaultAllocator, typ, strings.NewReader("["+values+"]"), array.WithUseNumber())
	must(t, err)
	return array.NewRecord(arrow.NewSchema([]arrow.Field{{Name: "x", Type: typ, Nullable: true}}, nil), []arrow.Array{a}, int64(a.Len()))
}

func asParquet(t *testing.T, r arrow.Record, int96 bool, options ...parquet.WriterProperty) []byte {
	var b bytes.Buffer
	must(t, pqarrow.WriteTable(array.NewTableFromRecords(r.Schema(), []arrow.Record{r}), &b, 3000, parquet.NewWriterProperties(options...),
		pqarrow.NewArrowWriterProperties(pqarrow.WithStoreSchema(), pqarrow.WithDeprecatedInt96Timestamps(int96))))
	return b.Bytes()
}

func asStream(t *testing.T, r arrow.Record, times int) []byte {
	var b bytes.Buffer
	w := ipc.NewWriter(&b, ipc.WithSchema(r.Schema()), ipc.WithZstd())
	for range times {
		must(t, w.Write(r))
	}
	must(t, w.Close())
	return b.Bytes()
}

// texts reads the first column of a file in either format.
func texts(data []byte) (cells []string, err error) {
	visit := func(rows int, vectors []column.Vector) error {
		for i := range rows {
			cells = append(cells, string(vectors[0].Text(i)))
		}
		return nil
	}
	var source interface{ Scan([]int, Visit) error }
	if bytes.HasPrefix(data, []byte("PAR1")) {
		source, err = OpenParquet(bytes.NewReader(data), int64(len(data)))
	} else {
		source, err = OpenArrow(bytes.NewReader(data), int64(len(data)))
	}
	if err == nil {
		err = source.Scan([]int{0}, visit)
	}
	return cells, err
}

func TestTypes(t *testing.T) {
	p := arrow.PrimitiveTypes
	for _, c := range []struct {
		typ          arrow.DataType
		values, want string
	}{
		{p.Int8, "-5,null,7", "-5,,7"},
		{p.Uint32, "4000000000", "4000000000"},
		{p.Float32, "null,-1.5", ",-1.5"},
		{arrow.FixedWidthTypes.Float16, "-1.5", "-1.5"},
		{&arrow.Decimal128Type{Precision: 5, Scale: 2}, `"-1.23",null,"0.07"`, "-1.23,,0.07"},
		{&arrow.Decimal128Type{Precision: 38, Scale: 25}, `"-1234.5"`, "-1234.5"},
		{&arrow.Decimal256Type{Precision: 50, Scale: 2}, `"-1234.5"`, "-1234.5"},
		{arrow.BinaryTypes.LargeString, `"a",null,"é"`, "a,,é"},
		{&arrow.DictionaryType{IndexType: p.Int32, ValueType: arrow.BinaryTypes.String}, `"b",null,"a","b"`, "b,,a,b"},
		{p.Date32, `"1969-12-31"`, "1969-12-31"},
		{p.Date64, `"2020-01-13"`, "2020-01-13"},
		{arrow.FixedWidthTypes.Time64us, `"09:30:00"`, "09:30:00"},
		{&arrow.TimestampType{Unit: arrow.Nanosecond}, `"1969-12-31T23:59:59.999999999"`, "1969-12-31T23:59:59.999999999"},
		{&arrow.TimestampType{Unit: arrow.Second, TimeZone: "UTC"}, `"2020-01-13T09:30:00Z"`, "2020-01-13T09:30:00"},
	} {
		r := record(t, c.typ, c.values)
		for format, data := range map[string][]byte{"Parquet": asParquet(t, r, false), "Arrow": asStream(t, r, 1)} {
			if got, err := texts(data); err != nil || strings.Join(got, ",") != c.want {
				t.Errorf("%s, %v: got %q, %v", format, c.typ, got, err)
			}
		}
	}
}

func TestZones(t *testing.T) {
	// 05:00 UTC on 13 January and 13 July 2020.
	instants := record(t, arrow.PrimitiveTypes.Int64, "1578891600000000000,1594616400000000000").Column(0).Data()
	for zone, want := range map[string]string{"America/New_York": "2020-01-13,2020-07-13T01:00:00", "-05:30": "2020-01-12T23:30:00,2020-07-12T23:30:00"} {
		typ := &arrow.TimestampType{Unit: arrow.Nanosecond, TimeZone: zone}
		r := array.NewRecord(arrow.NewSchema([]arrow.Field{{Name: "x", Type: typ}}, nil),
			[]arrow.Array{array.MakeFromData(array.NewData(typ, 2, instants.Buffers(), nil, 0, 0))}, 2)
		for format, data := range map[string][]byte{"Parquet": asParquet(t, r, false), "INT96": asParquet(t, r, true), "Arrow": asStream(t, r, 1)} {
			if got, err := texts(data); err != nil || strings.Join(got, ",") != want {
				t.Errorf("%s, %s: got %q, %v", format, zone, got, err)
			}
		}
	}
}

// The library's encoders are the independent twin of the decoders here.
func TestEncodingsOverManyPages(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var want, numbers, quoted []string
	for i := range 7000 {
		text := strconv.Itoa(random.IntN(2<<(i/250)) - 100)
		if i%13 == 0 || 1000 < i && i < 1500 {
			want, numbers, quoted = append(want, ""), append(numbers, "null"), append(quoted, "null")
		} else {
			want, numbers, quoted = append(want, text), append(numbers, text), append(quoted, strconv.Quote(text))
		}
	}
	e := parquet.Encodings
	for typ, encodings := range map[arrow.DataType][]parquet.Encoding{
		arrow.PrimitiveTypes.Int32: {e.Plain, e.RLEDict, e.DeltaBinaryPacked},
		arrow.PrimitiveTypes.Int64: {e.DeltaBinaryPacked},
		arrow.BinaryTypes.String:   {e.Plain, e.RLEDict, e.DeltaLengthByteArray, e.DeltaByteArray},
	} {
		values := numbers
		if typ == arrow.BinaryTypes.String {
			values = quoted
		}
		r := record(t, typ, strings.Join(values, ","))
		for _, encoding := range encodings {
			for _, version := range []parquet.DataPageVersion{parquet.DataPageV1, parquet.DataPageV2} {
				options := []parquet.WriterProperty{parquet.WithDataPageVersion(version), parquet.WithDataPageSize(700), parquet.WithBatchSize(200),
					parquet.WithCompression(compress.Codecs.Snappy), parquet.WithDictionaryPageSizeLimit(4000)}
				if encoding != e.RLEDict {
					options = append(options, parquet.WithDictionaryDefault(false), parquet.WithEncoding(encoding))
				}
				if got, err := texts(asParquet(t, r, false, options...)); err != nil || !slices.Equal(got, want) {
					t.Errorf("%v, %v, page version %d: %d rows, %v", typ, encoding, version+1, len(got), err)
				}
			}
		}
	}
}

func TestHadoopLZ4(t *testing.T) {
	// Each block is a token for three literals, and the literals.
	for _, src := range []string{"\x00\x00\x00\x03\x00\x00\x00\x04\x30abc\x00\x00\x00\x03\x00\x00\x00\x04\x30def", "\x60abcdef"} {
		dst := make([]byte, 6)
		if n, err := decodeHadoopLZ4(dst, []byte(src)); err != nil || string(dst[:n]) != "abcdef" {
			t.Errorf("%q: got %q, %v", src, dst, err)
		}
	}
}

func TestRowLimit(t *testing.T) {
	nulls := array.NewNull(column.MaxRows + 1)
	r := array.NewRecord(arrow.NewSchema([]arrow.Field{{Name: "x", Type: arrow.Null}}, nil), []arrow.Array{nulls}, -1)
	if _, err := texts(asStream(t, r, 1)); !errors.Is(err, column.ErrTooManyRows) {
		t.Errorf("got %v", err)
	}
}

// Every position is given a huge length, as a flatbuffer or a varint would spell it.
func TestHugeLengthsAreNotTrusted(t *testing.T) {
	r := record(t, arrow.BinaryTypes.String, `"a",null,"b"`)
	for _, whole := range [][]byte{asParquet(t, r, false), asStream(t, r, 2)} {
		refused := 0
		for _, huge := range []string{"\xff\xff\xff\x7f", "\xfe\xff\xff\xff\x0f"} {
			for at := 4; at < len(whole); at++ {
				damaged := bytes.Clone(whole)
				copy(damaged[at:], huge)
				if _, err := texts(damaged); strings.Contains(fmt.Sprint(err), "damaged") {
					refused++
				}
			}
		}
		if refused < len(whole)/2 {
			t.Errorf("only %d of %d damaged files were refused", refused, 2*len(whole))
		}
	}
}
