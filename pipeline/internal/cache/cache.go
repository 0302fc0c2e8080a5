// Package cache keeps some bytes for each source between runs, for as long as all that they depend on stays the same.
//
// An entry is a file named by the source's key:
//
//	magic, SHA-256 of the rest, fingerprint, content
//
// One that differs in any of the first three is a miss, so no version needs to read another's content.
package cache

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/chainage/chainage/pipeline/internal/naming"
)

const (
	magic          = "chainage cache 1\n"
	entrySuffix    = ".result"
	unfinishedMark = ".unfinished-"
)

// Cache is a folder of entries. It is safe for concurrent use.
type Cache struct {
	folder   string
	readOnly bool
}

// Open makes the folder, unless it is only to be read.
func Open(folder string, readOnly bool) (*Cache, error) {
	if !readOnly {
		if err := os.MkdirAll(folder, 0o777); err != nil {
			return nil, fmt.Errorf("the cache folder cannot be made: %w", err)
		}
	}
	return &Cache{folder: folder, readOnly: readOnly}, nil
}

// Fingerprint stands for all that an entry's content depends on. The zero Fingerprint matches nothing, so an entry
// that has it only says that its source was seen.
type Fingerprint [sha256.Size]byte

// FingerprintOf returns the fingerprint of some texts.
func FingerprintOf(texts ...string) Fingerprint {
	return sha256.Sum256(fmt.Appendf(nil, "%q", texts))
}

// State is what the cache knows of a source.
type State uint8

// The states.
const (
	Absent State = iota
	Stale        // its entry is damaged, or has another fingerprint
	Fresh
)

func (c *Cache) path(source string) string {
	return filepath.Join(c.folder, naming.KeyOf(source).String()+entrySuffix)
}

// Load returns a source's content if it is fresh.
func (c *Cache) Load(source string, fingerprint Fingerprint) ([]byte, State) {
	data, err := os.ReadFile(c.path(source))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, Absent
	}
	data, isEntry := bytes.CutPrefix(data, []byte(magic))
	if !isEntry || len(data) < sha256.Size || fingerprint == (Fingerprint{}) {
		return nil, Stale
	}
	checksum, rest := [sha256.Size]byte(data), data[sha256.Size:]
	content, matches := bytes.CutPrefix(rest, fingerprint[:])
	if !matches || sha256.Sum256(rest) != checksum {
		return nil, Stale
	}
	return content, Fresh
}

// Save replaces a source's entry.
func (c *Cache) Save(source string, fingerprint Fingerprint, content []byte) error {
	if c.readOnly {
		return nil
	}
	checksum := sha256.New()
	checksum.Write(fingerprint[:])
	checksum.Write(content)
	head := append(checksum.Sum([]byte(magic)), fingerprint[:]...)

	// No sync is needed: the checksum exposes an entry that a power cut has torn.
	unfinished := fmt.Sprint(c.path(source), unfinishedMark, os.Getpid())
	err := writeFile(unfinished, head, content)
	if err == nil {
		err = os.Rename(unfinished, c.path(source))
	}
	if err != nil {
		os.Remove(unfinished)
		return fmt.Errorf("the cache cannot be written: %w", err)
	}
	return nil
}

func writeFile(path string, head, content []byte) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	_, err = file.Write(head)
	if err == nil {
		_, err = file.Write(content)
	}
	return errors.Join(err, file.Close())
}

// Sweep removes, within a shard, what killed runs left and the entries of all but the present sources. It returns the
// number of the latter.
func (c *Cache) Sweep(shard naming.Shard, present map[naming.Key]bool) (gone int, err error) {
	entries, err := os.ReadDir(c.folder)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return 0, fmt.Errorf("the cache cannot be listed: %w", err)
	}
	for _, entry := range entries {
		name, rest, isEntry := strings.Cut(entry.Name(), entrySuffix)
		key, isKey := naming.ParseKey(name)
		if !isEntry || !isKey || !shard.Has(key) {
			continue
		}
		isGone := rest == "" && !present[key]
		if isGone {
			gone++
		}
		isLeftover := strings.HasPrefix(rest, unfinishedMark)
		if (isGone || isLeftover) && !c.readOnly {
			os.Remove(filepath.Join(c.folder, entry.Name()))
		}
	}
	return gone, nil
}
