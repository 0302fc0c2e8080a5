package step

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"runtime"
	"slices"
	"strings"
	"sync"
)

// File is an indexed STEP file. It is not safe for concurrent use.
type File struct {
	Schema, Tool string
	Entities     int64
	// Debris holds the offsets of statements in the data section that are neither entities nor section marks.
	Debris []int64
	// HasRemarks says that something was passed over as a remark that begins with //.
	HasRemarks bool

	source  io.ReaderAt
	size    int64
	whole   *[]byte // the text of a small file, or nil
	runs    []run   // by lowest number
	reach   []int64 // for each run, the highest number in it or any before it
	entries []entry // of a small file, which is one skim
	typed   map[string][]place
	placed  []int64

	blocks      []*block // by run: those read lately
	loaded      []int    // which those are
	recent      *block   // the last one used, if no other run spans its numbers
	blocksBytes int
	parsed      [64]*Entity // some of those parsed lately: points, directions and parent curves are shared a lot
	parser      parser
}

// Errors that Open returns.
var (
	ErrTruncated = errors.New("the text has no end mark")
	ErrJoined    = errors.New("another file follows the end mark")
)

// ErrMissing says that a file has no entity with some number.
var ErrMissing = errors.New("is not in the file")

// A SyntaxError is a fault in the text of one entity. It reads as the rest of a sentence about that entity.
type SyntaxError string

func (e SyntaxError) Error() string { return string(e) }

// Open indexes a file. types are the names, in upper case and of eight letters or more, that [File.OfType] and
// [File.Mentioning] will be asked for. supertypes orders the parts of complex instances: see [Entity].
func Open(ctx context.Context, source io.ReaderAt, size int64, types, supertypes []string) (*File, error) {
	var whole *[]byte
	if size <= smallBytes { // most of it will be parsed, so read it only once
		whole = spareTexts.Get().(*[]byte)
		*whole = slices.Grow((*whole)[:0], int(size))[:size]
		if err := readAt(source, *whole, 0); err != nil {
			return nil, err
		}
		source = bytes.NewReader(*whole)
	}
	s := &skimmer{source: source, size: size, wanted: newFilter(types), window: windowBytes, chunk: chunkBytes}
	f, err := s.open(ctx, runtime.GOMAXPROCS(0), supertypes)
	if f != nil {
		f.whole = whole
	}
	return f, err
}

var spareTexts = sync.Pool{New: func() any { return new([]byte) }}

func (s *skimmer) open(ctx context.Context, workers int, supertypes []string) (*File, error) {
	skims, err := s.skimAll(ctx, workers)
	if err != nil {
		return nil, err
	}
	last := skims[len(skims)-1]
	if !last.ended {
		return nil, ErrTruncated
	}
	if s.hasHeaderAfter(last.to) {
		return nil, ErrJoined
	}

	f := &File{source: s.source, size: s.size, entries: last.entries, typed: map[string][]place{}}
	f.parser = newParser(supertypes)
	var keywords, complexes []place
	runs := make([][]run, len(skims))
	for i, k := range skims {
		runs[i] = k.runs
		keywords = append(keywords, k.keywords...)
		complexes = append(complexes, k.complex...)
		f.addEntities(k, s.wanted.names)
	}
	f.indexRuns(slices.Concat(runs...))
	f.addComplexes(complexes, s.wanted.names)
	return f, f.readKeywords(keywords)
}

// hasHeaderAfter reports whether another file begins soon after an offset.
func (s *skimmer) hasHeaderAfter(offset int64) bool {
	const tailBytes = 4096
	tail := make([]byte, min(tailBytes, s.size-offset))
	err := readAt(s.source, tail, offset)
	return err == nil && bytes.Contains(tail, []byte("HEADER;"))
}

// addEntities takes over the entities that a skim has counted and picked out.
func (f *File) addEntities(k *skim, wanted []string) {
	f.Entities += k.entities
	f.HasRemarks = f.HasRemarks || k.hasRemark
	f.placed = append(f.placed, k.placed...)
	for i, name := range wanted {
		if f.typed[name] == nil {
			f.typed[name] = k.typed[i]
		} else {
			f.typed[name] = append(f.typed[name], k.typed[i]...)
		}
	}
}

// addComplexes picks out the complex instances, whose type only parsing tells.
func (f *File) addComplexes(places []place, wanted []string) {
	for _, at := range places {
		e, err := f.Entity(at.id)
		if err != nil {
			continue
		}
		if slices.Contains(wanted, e.Type) {
			f.typed[e.Type] = append(f.typed[e.Type], at)
		} else if e.At(placementAttribute).Kind() == Reference {
			f.placed = append(f.placed, at.id)
		}
	}
}

func (f *File) indexRuns(runs []run) {
	slices.SortFunc(runs, func(a, b run) int { return cmp.Compare(a.low, b.low) })
	f.runs = runs
	f.reach = make([]int64, len(runs))
	f.blocks = make([]*block, len(runs))
	var highest int64
	for i, r := range runs {
		highest = max(highest, r.high)
		f.reach[i] = highest
	}
}

func (f *File) readKeywords(places []place) error {
	inData := false
	for _, at := range places {
		text := make([]byte, min(at.length, windowBytes))
		if err := readAt(f.source, text, at.offset); err != nil {
			return err
		}
		start := skipBlanks(text, 0)
		letters, end := keyword(nil, text, start)
		name := string(letters)
		switch {
		case name == "DATA" || name == "ENDSEC":
			inData = name == "DATA"
			rest := skipBlanks(text, end)
			if rest < len(text) && text[rest] == '#' {
				f.Debris = append(f.Debris, at.offset+int64(rest)) // the mark has no semicolon and swallows an entity
			}
		case inData && start < len(text):
			f.Debris = append(f.Debris, at.offset+int64(start))
		case name == "FILE_SCHEMA":
			if e, err := f.parser.entity(text, start); err == nil {
				f.Schema = schemaOf(e)
			}
		case name == "FILE_NAME":
			if e, err := f.parser.entity(text, start); err == nil {
				f.Tool = toolOf(e)
			}
		}
	}
	return nil
}

// schemaOf returns the first name that FILE_SCHEMA lists, in upper case.
func schemaOf(fileSchema *Entity) string {
	const schemaIdentifiers = 0
	first := fileSchema.At(schemaIdentifiers).At(0).Text()
	return strings.ToUpper(strings.TrimSpace(first))
}

// toolOf returns the program that FILE_NAME gives as the file's origin.
func toolOf(fileName *Entity) string {
	const preprocessorVersion, originatingSystem = 4, 5
	system := strings.TrimSpace(fileName.At(originatingSystem).Text())
	preprocessor := strings.TrimSpace(fileName.At(preprocessorVersion).Text())
	return cmp.Or(system, preprocessor)
}

// OfType returns the numbers of the entities of exactly these types, in ascending order.
func (f *File) OfType(types ...string) []int64 {
	var ids []int64
	for _, name := range types {
		for _, at := range f.typed[name] {
			ids = append(ids, at.id)
		}
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}

// Placed returns the entities that have the shape of a product with a placement, of whatever type but those given to
// Open: the first attribute is a string or unset, the sixth is a reference, and more follow.
func (f *File) Placed() []int64 { return f.placed }

// Mentioning returns, in ascending order, the entities of a type that refer to a wanted one, and perhaps a few more. It
// parses none of them.
func (f *File) Mentioning(name string, wanted map[int64]bool) ([]int64, error) {
	const leastRead = 16 << 10
	var ids []int64
	var window []byte
	var base int64
	for _, at := range f.typed[name] {
		if at.length > MaxEntityBytes {
			ids = append(ids, at.id)
			continue
		}
		inWindow := at.offset >= base && at.offset+at.length <= base+int64(len(window))
		if !inWindow {
			base = at.offset
			length := int(min(max(at.length, leastRead), f.size-base))
			window = slices.Grow(window[:0], length)[:length]
			if err := readAt(f.source, window, base); err != nil {
				return nil, err
			}
		}
		text := window[at.offset-base:][:at.length]
		if mentions(text, wanted) {
			ids = append(ids, at.id)
		}
	}
	slices.Sort(ids)
	return slices.Compact(ids), nil
}

func mentions(text []byte, wanted map[int64]bool) bool {
	for {
		hash := bytes.IndexByte(text, '#')
		if hash < 0 {
			return false
		}
		id, end := brokenNumber(text, hash+1)
		if wanted[id] {
			return true
		}
		text = text[end:]
	}
}
