package cache

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"os"
)

// Section is one piece of an entry. They are stored in this order, the smallest first, so that a run reads no more
// than it needs.
type Section int

// The sections.
const (
	Report Section = iota
	Design
	Rows
	sections
)

// Entry holds the bytes of each section. Any may be empty.
type Entry [sections][]byte

// A file is a header and then the sections. Numbers are little-endian.
type header struct {
	Magic       [len(magic)]byte
	Fingerprint Fingerprint
	Sections    [sections]struct {
		Size     uint64
		Checksum uint32 // CRC-32C
	}
}

const (
	magic = "chainage cache 2\n"
	// A file of version 1 has after its magic the SHA-256 of the rest, a fingerprint, and the rows.
	firstMagic = "chainage cache 1\n"
)

func checksum(data []byte) uint32 { return crc32.Checksum(data, crc32.MakeTable(crc32.Castagnoli)) }

func writeEntry(path string, fingerprint Fingerprint, entry Entry) error {
	h := header{Fingerprint: fingerprint}
	copy(h.Magic[:], magic)
	for i, section := range entry {
		h.Sections[i].Size = uint64(len(section))
		h.Sections[i].Checksum = checksum(section)
	}
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	err = binary.Write(file, binary.LittleEndian, h)
	for _, section := range entry {
		if err == nil && len(section) > 0 {
			_, err = file.Write(section)
		}
	}
	return errors.Join(err, file.Close())
}

// readEntry reads up to and with the last section, and reports whether that much is whole. It gives up on an entry
// that has another than the wanted fingerprint, unless that is nil.
func readEntry(path string, wanted *Fingerprint, last Section) (entry Entry, ok bool) {
	file, err := os.Open(path)
	if err != nil {
		return entry, false
	}
	defer file.Close()
	var h header
	info, err := file.Stat()
	if err != nil {
		return entry, false
	}
	binary.Read(file, binary.LittleEndian, &h) // a failure leaves it without its magic
	if string(h.Magic[:]) != magic && wanted == nil {
		return readFirstVersion(path)
	}
	if string(h.Magic[:]) != magic || wanted != nil && h.Fingerprint != *wanted {
		return entry, false
	}
	for i, section := range h.Sections[:last+1] {
		if section.Size > uint64(info.Size()) {
			return Entry{}, false
		}
		entry[i] = make([]byte, section.Size)
		_, err := io.ReadFull(file, entry[i])
		if err != nil || checksum(entry[i]) != section.Checksum {
			return Entry{}, false
		}
	}
	return entry, true
}

func readFirstVersion(path string) (entry Entry, ok bool) {
	data, err := os.ReadFile(path)
	data, isEntry := bytes.CutPrefix(data, []byte(firstMagic))
	if err != nil || !isEntry || len(data) < 2*sha256.Size {
		return entry, false
	}
	rest := data[sha256.Size:]
	if sha256.Sum256(rest) != [sha256.Size]byte(data) {
		return entry, false
	}
	return Entry{Rows: rest[len(Fingerprint{}):]}, true
}
