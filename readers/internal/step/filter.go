package step

import (
	"encoding/binary"
	"strings"
)

// A filter tells the wanted types, and rejects nearly all others by their first eight letters alone.
type filter struct {
	names []string
	// first holds, by hash, the position plus 1 of a name, and next that of the following name with the same hash.
	first [1 << hashBits]uint8
	next  []uint8
}

const (
	hashBits    = 12
	hashedBytes = 8
)

func hashOf(name []byte) uint64 {
	const (
		lowerCase   = 0x2020202020202020 // the bit that makes a letter small, in each byte
		goldenRatio = 0x9E3779B97F4A7C15 // the multiplier of Fibonacci hashing
	)
	return (binary.LittleEndian.Uint64(name) | lowerCase) * goldenRatio >> (64 - hashBits)
}

func newFilter(names []string) *filter {
	f := &filter{names: names}
	for i, name := range names {
		slot := &f.first[hashOf([]byte(name))]
		f.next = append(f.next, *slot)
		*slot = uint8(i + 1)
	}
	return f
}

// mayWant reports whether the first eight bytes are those of a wanted name, or have a line end among them.
func (f *filter) mayWant(text []byte) bool {
	if len(text) < 8 {
		return false
	}
	const ones = 0x0101010101010101
	word := binary.LittleEndian.Uint64(text)
	hasControl := (word-ones*' ')&^word&(ones*0x80) != 0 // some byte is less than a blank
	return f.first[hashOf(text)] != 0 || hasControl
}

// findBroken is like find for a name that may have line ends inside it.
func (f *filter) findBroken(text []byte) int {
	end := endOfName(text, 0)
	if end < len(text) && isBreak(text[end]) {
		text, _ = keyword(nil, text, 0)
	}
	if len(text) < 8 {
		return -1
	}
	return f.find(text)
}

// find returns the position of the name with which text begins, or -1. mayWant must hold.
func (f *filter) find(text []byte) int {
	for i := f.first[hashOf(text)]; i != 0; i = f.next[i-1] {
		name := f.names[i-1]
		if len(text) < len(name) {
			continue
		}
		goesOn := len(text) > len(name) && inName[text[len(name)]]
		if goesOn {
			continue
		}
		word := text[:len(name)]
		if string(word) == name {
			return int(i - 1)
		}
		isOneName := endOfName(word, 0) == len(word)
		if isOneName && strings.EqualFold(string(word), name) {
			return int(i - 1)
		}
	}
	return -1
}
