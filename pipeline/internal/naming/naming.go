// Package naming derives from a source's name its key, its shard and the names of its parts. Stored outputs depend on
// all three, so none of them may ever change.
package naming

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"path"
	"strconv"
	"strings"
)

// Key stands for a source's name in the names of parts and cache entries.
type Key uint64

// KeyOf returns the key of a source: the start of the SHA-256 of its name.
func KeyOf(source string) Key {
	sum := sha256.Sum256([]byte(source))
	return Key(binary.BigEndian.Uint64(sum[:]))
}

func (k Key) String() string {
	return hex.EncodeToString(binary.BigEndian.AppendUint64(nil, uint64(k)))
}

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
func Part(output, source string) string { return partName(output, slug(source), KeyOf(source)) }

// SchemaKey is the key of the one part of each layer that has no rows. It belongs to no source, and to every shard.
const SchemaKey Key = 0

// Schema returns the name of that part.
func Schema(output string) string { return partName(output, "schema", SchemaKey) }

// IsSchema reports whether a name is of that part.
func IsSchema(name string) bool {
	key, isPart := ParsePart(name)
	return isPart && key == SchemaKey
}

func partName(output, words string, key Key) string {
	folder, file := path.Split(output)
	layer, extension, _ := strings.Cut(file, ".")
	stem := words + "-" + key.String()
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

// ParsePart recognises the name of a part, and returns its source's key.
func ParsePart(name string) (Key, bool) {
	const keyDigits, sealDigits = 16, 8
	folder, file := path.Split(name)
	sealed, extension, _ := strings.Cut(file, ".")
	stemEnd := len(sealed) - sealDigits - 1
	_, layer, isFolder := splitFolder(folder)
	if !isFolder || layer == "" || stemEnd < keyDigits+2 {
		return 0, false
	}
	stem := sealed[:stemEnd]
	if sealed[stemEnd:] != "-"+seal(stem, extension) {
		return 0, false
	}
	return ParseKey(stem[len(stem)-keyDigits:])
}

// splitFolder reads the name, with a final "/", of a folder that holds parts or is on the way to one.
func splitFolder(folder string) (crsFolder, layer string, ok bool) {
	first, rest, _ := strings.Cut(folder, "/")
	if isCRSFolder(first) {
		crsFolder, folder = first, rest
	}
	layer = strings.TrimSuffix(folder, "/")
	const wordLetters = "abcdefghijklmnopqrstuvwxyz0123456789_ABCDEFGHIJKLMNOPQRSTUVWXYZ"
	return crsFolder, layer, strings.Trim(layer, wordLetters) == ""
}

func isCRSFolder(name string) bool {
	kind, number, _ := strings.Cut(name, "-")
	isOf := func(digits string) bool { return number != "" && strings.Trim(number, digits) == "" }
	return name == "unplaced" || kind == "epsg" && isOf("0123456789") || kind == "crs" && isOf("0123456789abcdef")
}

// LayerOf returns the name of the layer that a part belongs to.
func LayerOf(part string) string { return path.Base(path.Dir(part)) }

// FolderOf returns the folder of the CRS that a part is in, such as "unplaced", or "" for the main output.
func FolderOf(part string) string {
	folder, _ := path.Split(part)
	crsFolder, _, _ := splitFolder(folder)
	return crsFolder
}

// MayHoldParts reports whether a folder, named with a final "/", is one that the parts of some layer go in or below.
func MayHoldParts(folder string, isLayer func(name string) bool) bool {
	_, layer, ok := splitFolder(folder)
	return ok && (layer == "" || isLayer(layer))
}
