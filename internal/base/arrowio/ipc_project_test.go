package arrowio

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/ipc"

	"github.com/hedgelab/hedgelab/internal/base/column"
)

func asFile(t *testing.T, r arrow.Record, times int, options ...ipc.Option) []byte {
	f, err := os.Create(filepath.Join(t.TempDir(), "a.arrow"))
	must(t, err)
	w, err := ipc.NewFileWriter(f, append(options, ipc.WithSchema(r.Schema()))...)
	must(t, err)
	for range times {
		must(t, w.Write(r))
	}
	must(t, w.Close())
	must(t, f.Close())
	data, err := os.ReadFile(f.Name())
	must(t, err)
	return data
}

func sideBySide(columns ...arrow.Array) arrow.Record {
	var fields []arrow.Field
	for i, c := range columns {
		fields = append(fields, arrow.Field{Name: fmt.Sprint("c", i), Type: c.DataType(), Nullable: true})
	}
	return array.NewRecord(arrow.NewSchema(fields, nil), columns, -1)
}

// scanArrow spells the given columns row by row.
func scanArrow(data []byte, columns ...int) (*Arrow, string, error) {
	a, err := OpenArrow(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, "", err
	}
	var b strings.Builder
	err = a.Scan(columns, func(rows int, vectors []column.Vector) error {
		for i := range rows {
			for _, v := range vectors {
				fmt.Fprintf(&b, "%s,", v.Text(i))
			}
		}
		return nil
	})
	return a, b.String(), err
}

func TestColumnsAroundEveryLayout(t *testing.T) {
	const long = "text too long to be held in a view"
	of := func(typ arrow.DataType, values string) arrow.Array { return record(t, typ, values).Column(0) }
	number, view := arrow.PrimitiveTypes.Int32, arrow.BinaryTypes.StringView
	dictionary := &arrow.DictionaryType{IndexType: number, ValueType: arrow.BinaryTypes.String}
	members := []arrow.Field{{Name: "a", Type: number, Nullable: true}, {Name: "b", Type: view, Nullable: true}}
	for _, other := range []arrow.Array{
		array.NewNull(2),
		of(arrow.FixedWidthTypes.Boolean, "true,null"),
		of(arrow.BinaryTypes.LargeBinary, `"YQ==",null`),
		of(view, `"`+long+`",null`),
		of(dictionary, `"x","y"`),
		of(arrow.ListOf(dictionary), `["x"],null`),
		of(arrow.LargeListOf(view), `["`+long+`"],[]`),
		of(arrow.ListViewOf(number), "[1,2],[3]"),
		of(arrow.FixedSizeListOf(1, number), "[1],[2]"),
		of(arrow.StructOf(members...), `{"a":1,"b":"`+long+`"},null`),
		of(arrow.MapOf(arrow.BinaryTypes.String, number), `[{"key":"k","value":1}],null`),
		of(arrow.SparseUnionOf(members, []arrow.UnionTypeCode{0, 1}), `[0,1],[1,"b"]`),
		of(arrow.DenseUnionOf(members, []arrow.UnionTypeCode{0, 1}), `[0,1],[1,"b"]`),
		of(arrow.RunEndEncodedOf(number, arrow.BinaryTypes.String), `"a","a"`),
	} {
		r := sideBySide(of(number, "1,null"), other, of(dictionary, `"p","q"`), other, of(view, `"v","`+long+`"`))
		for _, data := range [][]byte{asStream(t, r, 2), asFile(t, r, 2), asFile(t, r, 2, ipc.WithLZ4())} {
			_, got, err := scanArrow(data, 4, 0, 2, 0)
			if want := strings.Repeat("v,1,p,1,"+long+",,q,,", 2); err != nil || got != want {
				t.Errorf("beside %v: got %q, %v", other.DataType(), got, err)
			}
		}
	}
}

func TestOtherColumnsAreNotDecoded(t *testing.T) {
	x := record(t, arrow.PrimitiveTypes.Int64, strings.Repeat("7,", 99)+"7").Column(0)
	data := bytes.Replace(asStream(t, sideBySide(x, x), 1), []byte("\x28\xb5\x2f\xfd"), []byte("junk"), 1) // zstd's magic number
	if _, _, err := scanArrow(data, 0); err == nil {
		t.Error("the damaged column was read")
	}
	if _, got, err := scanArrow(data, 1); err != nil || got != strings.Repeat("7,", 100) {
		t.Errorf("got %q, %v", got, err)
	}
}

// polars writes 128-bit integers, which the library does not know.
func TestUnknownTypeInAnotherColumn(t *testing.T) {
	x := record(t, arrow.PrimitiveTypes.Int64, "1,2").Column(0)
	data := asStream(t, sideBySide(x, x), 1)
	if !fieldsOf(data[8:])[0].child(fieldType).MutateInt32Slot(slot(intBits), 128) {
		t.Fatal("no width to change")
	}
	a, got, err := scanArrow(data, 1)
	must(t, err)
	if want := []column.Field{{Name: "c0", Type: column.Other}, {Name: "c1", Type: column.Int}}; got != "1,2," || !slices.Equal(a.Fields, want) {
		t.Errorf("got %q from %v", got, a.Fields)
	}
}
