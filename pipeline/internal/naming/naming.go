// Package naming derives from a source's name its key, its shard and the names of its parts. Stored outputs depend on
// all three, so none of them may ever change.
package naming

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"path"
	"regexp"
	"strconv"
	"strings"
	"sync"
)

// Key stands for a source's name in the names of parts and cache entries.
type Key uint64

// KeyOf returns the key of a source: the start of the SHA-256 of its name.
func KeyOf(source string) Key {
	sum := sha256.Sum256([]byte(source))
	return Key(binary.BigEndian.Uint64(sum[:]))
}

func (k Key) String() string { return fmt.Sprintf("%016x", uint64(k)) }

// ParseKey reads what [Key.String] writes, and nothing else.
func ParseKey(text string) (Key, bool) {
	number, err := strconv.ParseUint(text, 16, 64)
	key := Key(number)
	return key, err == nil && key.String() == text
}

// Shard is one of Count shares of all sources, counted from 0. The zero Shard is the whole.
type Shard struct{ Index, Count int }

// Has reports whether the source with this key is in the share.
func (s Shard) Has(key Key) bool {
	return s.Count == 0 || uint64(key)%uint64(s.Count) == uint64(s.Index)
}

// Part returns where a source's share of an output goes: alignments.parquet becomes
// alignments/north-line-1-0123456789abcdef-89abcdef.parquet. The words are for people, the key makes it unique, and the
// seal tells it from any file of the user's. It never begins with a dot or an underscore, which Hadoop's readers skip.
func Part(output, source string) string {
	folder, file := path.Split(output)
	layer, extension, _ := strings.Cut(file, ".")
	stem := slug(source) + "-" + KeyOf(source).String()
	return folder + layer + "/" + stem + "-" + seal(stem, extension) + "." + extension
}

// slug returns the last words of a source's name, in letters that every file system takes.
func slug(source string) string {
	const longest = 60
	stem := strings.TrimSuffix(source, path.Ext(source))
	isSeparator := func(r rune) bool { return (r < 'a' || r > 'z') && (r < '0' || r > '9') }
	words := strings.Join(strings.FieldsFunc(strings.ToLower(stem), isSeparator), "-")
	words = strings.TrimLeft(words[max(0, len(words)-longest):], "-")
	if words == "" {
		return "source"
	}
	return words
}

func seal(stem, extension string) string { return KeyOf(stem + "." + extension).String()[:8] }

// partPattern matches the name of a part, or of a folder on the way to one.
var partPattern = sync.OnceValue(func() *regexp.Regexp {
	const (
		crsFolder = `(?:unplaced|epsg-\d+|crs-[0-9a-f]+)/`
		file      = `([a-z0-9-]+-([0-9a-f]{16}))-([0-9a-f]{8})\.([a-z.]+)`
	)
	return regexp.MustCompile(`^(?:` + crsFolder + `)?(?:(\w+)/(?:` + file + `)?)?$`)
})

// The groups of partPattern.
const (
	layerGroup = 1 + iota
	stemGroup
	keyGroup
	sealGroup
	extensionGroup
)

// ParsePart recognises the name of a part, and returns its source's key.
func ParsePart(name string) (Key, bool) {
	match := partPattern().FindStringSubmatch(name)
	if match == nil || match[sealGroup] != seal(match[stemGroup], match[extensionGroup]) {
		return 0, false
	}
	return ParseKey(match[keyGroup])
}

// LayerOf returns the name of the layer that a part belongs to.
func LayerOf(part string) string { return path.Base(path.Dir(part)) }

// MayHoldParts reports whether a folder, named with a final "/", is one that the parts of some layer go in or below.
func MayHoldParts(folder string, isLayer func(name string) bool) bool {
	match := partPattern().FindStringSubmatch(folder)
	return match != nil && (match[layerGroup] == "" || isLayer(match[layerGroup]))
}
