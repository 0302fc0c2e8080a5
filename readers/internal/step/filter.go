package step

import (
	"encoding/binary"
	"strings"
)

// A filter tells the wanted types, and rejects nearly all others by their first eight letters alone.
type filter struct {
	names []string
	// first holds, by hash, the position plus 1 of a name, and next that of the following name with the same hash.
	first [1 << 12]uint8
	next  []uint8
}

func hashOf(name []byte) uint64 {
	return (binary.LittleEndian.Uint64(name) | 0x2020202020202020) * 0x9E3779B97F4A7C15 >> 52
}

func newFilter(names []string) *filter {
	f := &filter{names: names}
	for i, name := range names {
		slot := &f.first[hashOf([]byte(name))]
		f.next, *slot = append(f.next, *slot), uint8(i+1)
	}
	return f
}

func (f *filter) mayWant(text []byte) bool { return len(text) >= 8 && f.first[hashOf(text)] != 0 }

// find returns the position of the name with which text begins, or -1. mayWant must hold.
func (f *filter) find(text []byte) int {
	for i := f.first[hashOf(text)]; i != 0; i = f.next[i-1] {
		name := f.names[i-1]
		if len(text) < len(name) || len(text) > len(name) && inName[text[len(name)]] {
			continue
		}
		if word := text[:len(name)]; string(word) == name || endOfName(word, 0) == len(word) && strings.EqualFold(string(word), name) {
			return int(i - 1)
		}
	}
	return -1
}
