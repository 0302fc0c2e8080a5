package bulk

import (
	"encoding/binary"
	"math"
	"math/bits"
)

// Record collects the values of a row, one for each column in turn. The column that is the rowid takes a null. Values
// are not converted, so each must suit its column's type. The zero Record is empty.
type Record struct {
	types  []byte // a varint for each value
	values []byte
}

// The types of value. Those from 1 to 6 are integers of several sizes.
const (
	nullType = 0
	realType = 7
	zeroType = 8 // the integers 0 and 1 have a type each, and no bytes
	blobType = 12
	textType = 13 // the type of a blob or a text is greater by twice its length
)

// integerTypes gives, by the bytes that an integer needs, its type and the bytes that it takes.
var integerTypes = [...]struct{ code, bytes byte }{
	1: {1, 1}, 2: {2, 2}, 3: {3, 3}, 4: {4, 4}, 5: {5, 6}, 6: {5, 6}, 7: {6, 8}, 8: {6, 8},
}

// Null adds no value.
func (r *Record) Null() { r.types = append(r.types, nullType) }

// Integer adds a whole number.
func (r *Record) Integer(number int64) {
	if number == 0 || number == 1 {
		r.types = append(r.types, zeroType+byte(number))
		return
	}
	magnitude := uint64(max(number, ^number))
	needed := bits.Len64(magnitude)/8 + 1 // with a bit for the sign
	kind := integerTypes[needed]
	r.types = append(r.types, kind.code)
	for i := int(kind.bytes) - 1; i >= 0; i-- {
		r.values = append(r.values, byte(number>>(8*i)))
	}
}

// Real adds a finite number to a column of the type REAL. As in SQLite, a small whole one is stored as an integer.
func (r *Record) Real(number float64) {
	const small = 1 << 47
	if math.Abs(number) < small && number == math.Trunc(number) {
		r.Integer(int64(number))
		return
	}
	r.types = append(r.types, realType)
	r.values = binary.BigEndian.AppendUint64(r.values, math.Float64bits(number))
}

// Text adds a text.
func (r *Record) Text(text string) {
	r.types = appendVarint(r.types, textType+2*uint64(len(text)))
	r.values = append(r.values, text...)
}

// Blob adds the bytes that a function appends.
func (r *Record) Blob(appendTo func([]byte) []byte) {
	start := len(r.values)
	r.values = appendTo(r.values)
	r.types = appendVarint(r.types, blobType+2*uint64(len(r.values)-start))
}

// MoveTo appends the encoded row, and empties the record.
func (r *Record) MoveTo(out []byte) []byte {
	headerBytes := len(r.types) + 1 // the header begins with its own size
	for headerBytes < len(r.types)+varintBytes(uint64(headerBytes)) {
		headerBytes++
	}
	out = appendVarint(out, uint64(headerBytes))
	out = append(out, r.types...)
	out = append(out, r.values...)
	r.types, r.values = r.types[:0], r.values[:0]
	return out
}

const mostVarintBytes = 8

func varintBytes(number uint64) int { return (bits.Len64(number|1) + 6) / 7 }

// appendVarint appends a number below 2⁵⁶, seven bits to a byte, the highest first.
func appendVarint(out []byte, number uint64) []byte {
	const more = 0x80
	for i := varintBytes(number) - 1; i > 0; i-- {
		out = append(out, byte(number>>(7*i))|more)
	}
	return append(out, byte(number)&^more)
}
