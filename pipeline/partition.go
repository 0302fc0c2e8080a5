package pipeline

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"path"
	"regexp"
	"strconv"
	"strings"
	"sync"

	"github.com/chainage/chainage/pipeline/feature"
)

// Shard is one of Count shares of a job's sources, counted from 0. The zero Shard is the whole.
type Shard struct{ Index, Count int }

func (s Shard) has(k key) bool { return s.Count == 0 || uint64(k)%uint64(s.Count) == uint64(s.Index) }

// A key stands for a source's name in the names of parts and cache entries, and decides its shard. Stored outputs
// depend on it, so it must never change.
type key uint64

func keyOf(source string) key {
	sum := sha256.Sum256([]byte(source))
	return key(binary.BigEndian.Uint64(sum[:]))
}

func (k key) String() string { return fmt.Sprintf("%016x", uint64(k)) }

func parseKey(text string) (key, bool) {
	number, err := strconv.ParseUint(text, 16, 64)
	return key(number), err == nil && key(number).String() == text
}

// partName returns where a source's share of an output goes: alignments.parquet becomes
// alignments/north-line-1-0123456789abcdef-89abcdef.parquet. The words are for people, the key makes it unique, and the
// seal tells it from any file of the user's. It never begins with a dot or an underscore, which Hadoop's readers skip.
func partName(output, source string) string {
	const longest = 60
	words := strings.FieldsFunc(strings.ToLower(strings.TrimSuffix(source, path.Ext(source))), func(r rune) bool {
		return (r < 'a' || r > 'z') && (r < '0' || r > '9')
	})
	slug := strings.Join(words, "-")
	slug = strings.TrimLeft(slug[max(0, len(slug)-longest):], "-")
	if slug == "" {
		slug = "source"
	}
	folder, file := path.Split(output)
	layer, extension, _ := strings.Cut(file, ".")
	stem := slug + "-" + keyOf(source).String()
	return folder + layer + "/" + stem + "-" + seal(stem, extension) + "." + extension
}

func seal(stem, extension string) string { return keyOf(stem + "." + extension).String()[:8] }

var partPattern = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^(?:(?:unplaced|epsg-\d+|crs-[0-9a-f]+)/)?(?:(\w+)/(?:([a-z0-9-]+-([0-9a-f]{16}))-([0-9a-f]{8})\.([a-z.]+))?)?$`)
})

// parsePart recognises the name of a part, and returns its source's key.
func parsePart(name string) (key, bool) {
	if match := partPattern().FindStringSubmatch(name); match != nil && feature.Named(match[1]) != nil && match[4] == seal(match[2], match[5]) {
		return parseKey(match[3])
	}
	return 0, false
}

// mayHoldParts reports whether a folder, named with a final "/", is one that parts go in or below.
func mayHoldParts(folder string) bool {
	match := partPattern().FindStringSubmatch(folder)
	return match != nil && (match[1] == "" || feature.Named(match[1]) != nil)
}
