package arrowio

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"io"

	"github.com/apache/thrift/lib/go/thrift"
)

var errNoFooter = errors.New("it has no footer")

// Field numbers from parquet.thrift.
const fileSchema, elementChildren = 2, 5

// checkParquetFooter walks the footer without allocating, since the library
// makes room for as many list entries and child columns as the footer claims.
func checkParquetFooter(r *io.SectionReader) error {
	tail := readAt(r, r.Size()-8, 8)
	switch string(tail[4:]) {
	case "PAR1":
	case "PARE":
		return errEncrypted
	default:
		return errNoFooter
	}
	length := int64(binary.LittleEndian.Uint32(tail))
	ctx := context.Background()
	p := thrift.NewTCompactProtocolConf(&thrift.TMemoryBuffer{Buffer: bytes.NewBuffer(readAt(r, r.Size()-8-length, length))},
		&thrift.TConfiguration{MaxMessageSize: int32(min(length, maxBuffer))})
	return eachField(p, fileSchema, thrift.LIST, func() error {
		_, elements, err := p.ReadListBegin(ctx)
		for i := 0; i < elements && err == nil; i++ {
			err = eachField(p, elementChildren, thrift.I32, func() error {
				children, err := p.ReadI32(ctx)
				if int(children) > elements {
					return errMetadata
				}
				return err
			})
		}
		return err
	})
}

// eachField calls read for one field of a struct, and skips the others.
func eachField(p thrift.TProtocol, wantID int16, wantType thrift.TType, read func() error) error {
	ctx := context.Background()
	if _, err := p.ReadStructBegin(ctx); err != nil {
		return err
	}
	for {
		_, typ, id, err := p.ReadFieldBegin(ctx)
		switch {
		case err != nil:
		case typ == thrift.STOP:
			return p.ReadStructEnd(ctx)
		case id == wantID && typ == wantType:
			err = read()
		default:
			err = p.Skip(ctx, typ)
		}
		if err != nil {
			return err
		}
	}
}
