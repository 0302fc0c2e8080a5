// Package cache keeps some bytes for each source between runs, for as long as all that they depend on stays the same.
//
// A source has up to two entries, named by its key. KEY.result is the one whose rows were last published. KEY.pending
// is a later one, and takes the other's place once its own rows are published. So a run that is killed or refused, or
// a source that has broken, never costs the last good rows.
package cache

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/chainage/chainage/pipeline/internal/naming"
	"github.com/chainage/chainage/pipeline/internal/store"
)

const (
	publishedSuffix = ".result"
	pendingSuffix   = ".pending"
	unfinishedMark  = ".unfinished-"
)

// Cache is one shard's share of a folder of entries. It is safe for concurrent use.
type Cache struct {
	folder   string
	shard    naming.Shard
	readOnly bool

	mu        sync.Mutex
	entries   map[naming.Key]files
	leftovers []string
}

// files says which of its entries a source has.
type files struct{ published, pending bool }

// Open makes the folder and lists it. If it is only to be read, Open makes sure that it could be written.
func Open(folder string, shard naming.Shard, readOnly bool) (*Cache, error) {
	prepare := func() error { return os.MkdirAll(folder, 0o777) }
	if readOnly {
		prepare = func() error { return store.ProbeFolder(folder) }
	}
	if err := prepare(); err != nil {
		return nil, fmt.Errorf("the cache folder cannot be made: %w", err)
	}
	listed, err := os.ReadDir(folder)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("the cache cannot be listed: %w", err)
	}
	c := &Cache{folder: folder, shard: shard, readOnly: readOnly, entries: map[naming.Key]files{}}
	for _, file := range listed {
		c.notice(file.Name())
	}
	return c, nil
}

func (c *Cache) notice(name string) {
	stem, _, _ := strings.Cut(name, ".")
	key, isKey := naming.ParseKey(stem)
	isOwn := isKey && c.shard.Has(key)
	has := c.entries[key]
	switch {
	case strings.Contains(name, unfinishedMark) && (isOwn || stem == c.ledgerName()):
		c.leftovers = append(c.leftovers, name)
	case isOwn && name == stem+publishedSuffix:
		c.entries[key] = files{published: true, pending: has.pending}
	case isOwn && name == stem+pendingSuffix:
		c.entries[key] = files{published: has.published, pending: true}
	}
}

// Fingerprint stands for all that an entry's content depends on. The zero Fingerprint matches nothing, so an entry
// that has it only says that its source was seen.
type Fingerprint [sha256.Size]byte

// FingerprintOf returns the fingerprint of some texts.
func FingerprintOf(texts ...string) Fingerprint {
	var counted []byte
	for _, text := range texts {
		counted = fmt.Appendf(counted, "%d:%s", len(text), text)
	}
	return sha256.Sum256(counted)
}

// State is what the cache knows of a source.
type State uint8

// The states.
const (
	Absent State = iota
	Stale        // its entry is damaged, or has another fingerprint
	Fresh
)

func (c *Cache) path(key naming.Key, suffix string) string {
	return filepath.Join(c.folder, key.String()+suffix)
}

func (c *Cache) filesOf(key naming.Key) files {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.entries[key]
}

// Load returns a source's latest entry, as far as one section, if it is fresh.
func (c *Cache) Load(source string, fingerprint Fingerprint, last Section) (Entry, State) {
	key := naming.KeyOf(source)
	suffix := publishedSuffix
	switch has := c.filesOf(key); {
	case has.pending:
		suffix = pendingSuffix
	case !has.published:
		return Entry{}, Absent
	}
	if fingerprint == (Fingerprint{}) {
		return Entry{}, Stale
	}
	entry, isFresh := readEntry(c.path(key, suffix), &fingerprint, last)
	if !isFresh {
		return Entry{}, Stale
	}
	return entry, Fresh
}

// Published returns the entry whose rows were last published, as far as one section, whatever it was made from.
func (c *Cache) Published(source string, last Section) (Entry, State) {
	key := naming.KeyOf(source)
	if !c.filesOf(key).published {
		return Entry{}, Absent
	}
	entry, isWhole := readEntry(c.path(key, publishedSuffix), nil, last)
	if !isWhole {
		return Entry{}, Stale
	}
	return entry, Fresh
}

// AllPublished yields what [Cache.Published] returns for each source that has a whole entry, in no order. An entry of
// version 1 has its rows and nothing else.
func (c *Cache) AllPublished(last Section) iter.Seq[Entry] {
	return func(yield func(Entry) bool) {
		c.mu.Lock()
		keys := slices.Collect(maps.Keys(c.entries))
		c.mu.Unlock()
		for _, key := range keys {
			entry, isWhole := readEntry(c.path(key, publishedSuffix), nil, last)
			if isWhole && !yield(entry) {
				return
			}
		}
	}
}

// IsPending reports whether a source has an entry that is later than its published one.
func (c *Cache) IsPending(source string) bool { return c.filesOf(naming.KeyOf(source)).pending }

// Save replaces a source's pending entry.
func (c *Cache) Save(source string, fingerprint Fingerprint, entry Entry) error {
	if c.readOnly {
		return nil
	}
	key := naming.KeyOf(source)
	if err := replace(c.path(key, pendingSuffix), fingerprint, entry); err != nil {
		return err
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.entries[key] = files{published: c.entries[key].published, pending: true}
	return nil
}

// replace needs no sync: the checksums expose an entry that a power cut has torn.
func replace(path string, fingerprint Fingerprint, entry Entry) error {
	unfinished := fmt.Sprint(path, unfinishedMark, os.Getpid())
	err := writeEntry(unfinished, fingerprint, entry)
	if err == nil {
		err = os.Rename(unfinished, path)
	}
	if err != nil {
		os.Remove(unfinished)
		return fmt.Errorf("the cache cannot be written: %w", err)
	}
	return nil
}

// CountOthers returns how many sources have an entry, besides some.
func (c *Cache) CountOthers(present map[naming.Key]bool) (count int) {
	for key := range c.entries {
		if !present[key] {
			count++
		}
	}
	return count
}

// Settle follows a run that was published. The sources whose earlier rows were kept keep both entries, the present ones
// their latest, and others none. A step that fails only leaves more for the next run to do.
func (c *Cache) Settle(present, kept map[naming.Key]bool) {
	if c.readOnly {
		return
	}
	for _, name := range c.leftovers {
		os.Remove(filepath.Join(c.folder, name))
	}
	for key, has := range c.entries {
		switch {
		case kept[key]:
		case !present[key]:
			os.Remove(c.path(key, pendingSuffix))
			os.Remove(c.path(key, publishedSuffix))
		case has.pending:
			os.Rename(c.path(key, pendingSuffix), c.path(key, publishedSuffix))
		}
	}
}

func (c *Cache) ledgerName() string {
	if c.shard.Count == 0 {
		return "ledger"
	}
	return fmt.Sprintf("ledger-%d-of-%d", c.shard.Index, c.shard.Count)
}

// Ledger returns the bytes that the last run left about itself, or none.
func (c *Cache) Ledger() []byte {
	entry, _ := readEntry(filepath.Join(c.folder, c.ledgerName()), nil, Report)
	return entry[Report]
}

// SaveLedger replaces those bytes.
func (c *Cache) SaveLedger(data []byte) error {
	if c.readOnly {
		return nil
	}
	return replace(filepath.Join(c.folder, c.ledgerName()), Fingerprint{}, Entry{Report: data})
}
