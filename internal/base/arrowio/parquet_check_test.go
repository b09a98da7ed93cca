package arrowio

import (
	"bytes"
	"encoding/binary"
	"slices"
	"strings"
	"testing"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/memory"

	"github.com/hedgelab/hedgelab/internal/base/column"
)

func TestTypesNewerThanTheLibrary(t *testing.T) {
	schema := arrow.NewSchema([]arrow.Field{
		{Name: "x", Type: arrow.PrimitiveTypes.Float64},
		{Name: "group", Type: arrow.StructOf(arrow.Field{Name: "a", Type: arrow.PrimitiveTypes.Float64}, arrow.Field{Name: "b", Type: arrow.PrimitiveTypes.Float64})},
		{Name: "y", Type: arrow.PrimitiveTypes.Float64},
		{Name: "leaf", Type: arrow.BinaryTypes.String},
	}, nil)
	r, _, err := array.RecordFromJSON(memory.DefaultAllocator, schema, strings.NewReader(`[{"x":1.5,"group":{"a":1,"b":2},"y":3,"leaf":"z"}]`))
	must(t, err)
	data := asParquet(t, r, false)
	// In Thrift's compact form: the group gains the logical type 16 (VARIANT), and STRING becomes 17 (GEOMETRY).
	for old, replacement := range map[string]string{
		"group\x15\x04\x00":                "group\x15\x04\x5c\x0c\x20\x00\x00\x00",
		"leaf\x25\x00\x4c\x1c\x00\x00\x00": "leaf\x25\x00\x0c\x14\x0c\x22\x00\x00\x00",
	} {
		if bytes.Count(data, []byte(old)) != 1 {
			t.Fatalf("the footer lacks %q", old)
		}
		data = bytes.Replace(data, []byte(old), []byte(replacement), 1)
		length := data[len(data)-8:]
		binary.LittleEndian.PutUint32(length, binary.LittleEndian.Uint32(length)+uint32(len(replacement)-len(old)))
	}
	p, err := OpenParquet(bytes.NewReader(data), int64(len(data)))
	must(t, err)
	want := []column.Field{{Name: "x", Type: column.Float}, {Name: "group.a", Type: column.Other}, {Name: "group.b", Type: column.Other},
		{Name: "y", Type: column.Float}, {Name: "leaf", Type: column.Other}}
	if cells, err := texts(data); !slices.Equal(p.Fields, want) || err != nil || !slices.Equal(cells, []string{"1.5"}) {
		t.Errorf("got %v, %q, %v", p.Fields, cells, err)
	}
}
