package pipeline

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
)

// A cache keeps one file for each source, named by the source's key:
//
//	cacheMagic, SHA-256 of the rest, SHA-256 of all that the result depends on, the result
//
// An entry that differs in any of the first three is converted again, so no version needs to read another's results.
// A nil *cache keeps nothing.
type cache struct {
	folder, settings string
	shard            Shard
	readOnly         bool

	mu     sync.Mutex
	counts CacheCounts
}

const (
	cacheMagic     = "chainage cache 1\n"
	entrySuffix    = ".result"
	unfinishedMark = ".unfinished-"
)

func (j *Job) openCache() (*cache, error) {
	if j.Cache == "" {
		return nil, nil
	}
	c := &cache{folder: j.Cache, settings: j.CacheKey, shard: j.Shard, readOnly: j.DryRun}
	for _, layer := range j.needed() {
		c.settings += fmt.Sprint(layer.Name, layer.Columns)
	}
	if !c.readOnly {
		if err := os.MkdirAll(c.folder, 0o777); err != nil {
			return nil, fmt.Errorf("the cache folder cannot be made: %w", err)
		}
	}
	return c, nil
}

func (c *cache) path(source Source) string {
	return filepath.Join(c.folder, keyOf(source.Name).String()+entrySuffix)
}

func (c *cache) fingerprint(s Source) []byte {
	sum := sha256.Sum256(fmt.Appendf(nil, "%q", []string{c.settings, s.Name, s.Version, s.SidecarCRS, s.AssignedCRS}))
	return sum[:]
}

// load returns the source's result if it is still good, and counts the source either way.
func (c *cache) load(source Source) *Result {
	if c == nil {
		return nil
	}
	data, err := os.ReadFile(c.path(source))
	result := c.decode(source, data)
	c.mu.Lock()
	defer c.mu.Unlock()
	switch {
	case result != nil:
		c.counts.Unchanged++
	case errors.Is(err, fs.ErrNotExist):
		c.counts.Added++
	default:
		c.counts.Changed++
	}
	return result
}

func (c *cache) decode(source Source, data []byte) *Result {
	data, ok := bytes.CutPrefix(data, []byte(cacheMagic))
	if !ok || len(data) < sha256.Size || source.Version == "" || source.Err != nil {
		return nil
	}
	stored, ok := bytes.CutPrefix(data[sha256.Size:], c.fingerprint(source))
	if !ok || sha256.Sum256(data[sha256.Size:]) != [sha256.Size]byte(data) {
		return nil
	}
	result, _ := decodeResult(stored)
	return result
}

// save stores a result. One that is not lasting, such as a failure of the network, leaves an entry that only says
// that the source was seen.
func (c *cache) save(source Source, result *Result, lasting bool) error {
	if c == nil || c.readOnly {
		return nil
	}
	data := append([]byte(cacheMagic), make([]byte, sha256.Size)...)
	if lasting {
		data = result.appendTo(append(data, c.fingerprint(source)...))
	}
	sum := sha256.Sum256(data[len(cacheMagic)+sha256.Size:])
	copy(data[len(cacheMagic):], sum[:])

	// No sync is needed: the checksum exposes an entry that a power cut has torn.
	unfinished := fmt.Sprint(c.path(source), unfinishedMark, os.Getpid())
	err := os.WriteFile(unfinished, data, 0o666)
	if err == nil {
		err = os.Rename(unfinished, c.path(source))
	}
	if err != nil {
		os.Remove(unfinished)
		return fmt.Errorf("the cache cannot be written: %w", err)
	}
	return nil
}

// finish removes the entries of sources that are gone, and what killed runs left.
func (c *cache) finish(sources []Source) (*CacheCounts, error) {
	if c == nil {
		return nil, nil
	}
	present := make(map[key]bool, len(sources))
	for _, source := range sources {
		present[keyOf(source.Name)] = true
	}
	entries, err := os.ReadDir(c.folder)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("the cache cannot be listed: %w", err)
	}
	for _, entry := range entries {
		name, rest, isEntry := strings.Cut(entry.Name(), entrySuffix)
		k, isKey := parseKey(name)
		switch {
		case !isEntry || !isKey || !c.shard.has(k):
			continue
		case rest == "" && !present[k]:
			c.counts.Removed++
		case !strings.HasPrefix(rest, unfinishedMark):
			continue
		}
		if !c.readOnly {
			os.Remove(filepath.Join(c.folder, entry.Name()))
		}
	}
	return &c.counts, nil
}
