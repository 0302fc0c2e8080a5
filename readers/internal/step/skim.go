package step

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"strings"
	"sync"

	"golang.org/x/sync/errgroup"
)

// A run is a stretch of the file whose entity numbers lie close together. Exporters number as they write, so a run
// usually fills its runBytes; a shuffled file has one for each entity, and is merely slower.
type run struct {
	low, high      int64
	offset, length int64
	from, to       int32 // its part of the skim's entries; to is 0 or less if it has none
}

const (
	runBytes = 8 << 10
	// runReach is how far outside a run's numbers the next entity may be. It bounds how many runs span one number.
	runReach = 32
)

// A place is where one statement stands.
type place struct{ id, offset, length int64 }

// A skim is what one pass over a part of the file found.
type skim struct {
	from, to int64 // whole statements
	entities int64
	runs     []run
	entries  []entry   // nil unless the file is small
	typed    [][]place // for each wanted type
	placed   []int64
	complex  []place
	keywords []place // the statements that are no entities: the header, section marks and debris
	ended    bool    // it stopped at the end mark
}

// placementAttribute is the attribute that must be a reference for File.Placed to list an entity.
const placementAttribute = 5

// maxKeywords bounds what is kept of a file that is all debris.
const maxKeywords = 1000

func (k *skim) add(text []byte, at place, wanted *filter, isBare bool) {
	id, body := head(text)
	if id < 0 {
		var buffer [32]byte
		k.ended = string(keyword(buffer[:0], text, body)) == "END-ISO-10303-21"
		if !k.ended && body < len(text) && len(k.keywords) < maxKeywords {
			k.keywords = append(k.keywords, at)
		}
		return
	}
	at.id = id
	k.entities++
	if k.extendRun(at); k.entries != nil {
		k.addEntry(at, body, len(text))
	}

	if text = text[body:]; wanted.mayWant(text) {
		if i := wanted.find(text); i >= 0 {
			k.typed[i] = append(k.typed[i], at)
			return
		}
	}
	if len(text) > 0 && text[0] == '(' {
		k.complex = append(k.complex, at)
	} else if !isBare && looksPlaced(text) {
		k.placed = append(k.placed, id)
	}
}

func looksPlaced(text []byte) bool {
	open := bytes.IndexByte(text, '(')
	if open < 0 {
		return false
	}
	if comment := bytes.IndexByte(text[:open], '/'); comment >= 0 { // it may hold the parenthesis
		open = skipBlanks(text, comment)
	}
	i := skipBlanks(text, open+1)
	if i >= len(text) || text[i] != '\'' && text[i] != '$' || bytes.Count(text, []byte{','}) <= placementAttribute {
		return false
	}
	now, attribute := inCode, 0
	for ; i < len(text) && attribute < placementAttribute; i++ {
		if c := text[i]; marks[c] || now != inCode && now != inString {
			now = now.next(c)
		} else if now == inCode && c == ',' {
			attribute++
		} else if now == inCode && c == '(' { // a product has no list so early
			return false
		}
	}
	i = skipBlanks(text, i)
	return i < len(text) && text[i] == '#'
}

func (k *skim) extendRun(at place) {
	if n := len(k.runs); n > 0 {
		r := &k.runs[n-1]
		if length := at.offset + at.length - r.offset; length <= runBytes && at.id-r.high <= runReach && r.low-at.id <= runReach {
			r.low, r.high, r.length = min(r.low, at.id), max(r.high, at.id), length
			return
		}
	}
	k.runs = append(k.runs, run{at.id, at.id, at.offset, at.length, int32(len(k.entries)), 0})
}

// addEntry notes where the last run's last entity stands. A run with one that was only summarised keeps no entries.
func (k *skim) addEntry(at place, body, length int) {
	r := &k.runs[len(k.runs)-1]
	if r.to < 0 || int64(length) != at.length-1 {
		r.to = -1
		return
	}
	start := int(at.offset - r.offset)
	k.entries = append(k.entries, entry{at.id, int32(start + body), int32(start + length)})
	r.to = int32(len(k.entries))
}

// A skimmer holds what the passes over one file share.
type skimmer struct {
	source io.ReaderAt
	size   int64
	wanted *filter
	window int   // bytes read at a time
	chunk  int64 // bytes that one core takes at a time
}

const (
	windowBytes = 256 << 10
	chunkBytes  = 16 << 20
	// A file of up to smallBytes is often nearly all alignment, so its skim notes every entity, and no run is cut twice.
	smallBytes = 4 << 20
)

var spareEntries = sync.Pool{New: func() any { return new(make([]entry, 0, 1024)) }}

var windows = sync.Pool{New: func() any { return new([windowBytes]byte) }}

// skim reads the statements that begin from one offset up to another.
func (s *skimmer) skim(ctx context.Context, from, to int64) (*skim, error) {
	window := windows.Get().(*[windowBytes]byte)
	defer windows.Put(window)
	split := splitter{source: s.source, size: s.size, window: window[:0:s.window]}
	if err := split.seek(from); err != nil {
		return nil, err
	}
	k := &skim{from: from, to: from, typed: make([][]place, len(s.wanted.names))}
	if s.size <= min(s.chunk, smallBytes) {
		k.entries = (*spareEntries.Get().(*[]entry))[:0]
	}
	for k.to < to && !k.ended {
		text, err := split.next()
		if err == io.EOF { // only the end mark may lack its semicolon
			k.ended = strings.EqualFold(string(bytes.TrimSpace(text)), "END-ISO-10303-21")
			k.to = s.size
			break
		} else if err != nil {
			return nil, err
		}
		start := k.to
		k.to = split.offset()
		k.add(text, place{offset: start, length: k.to - start}, s.wanted, split.isBare(text))
	}
	return k, ctx.Err()
}

// guessStart returns the first offset from this one on that looks like the start of an entity. It may well be inside a
// string or a comment.
func (s *skimmer) guessStart(offset int64) int64 {
	text := make([]byte, min(int64(s.window)/4, s.size-offset))
	if readAt(s.source, text, offset) != nil {
		return offset
	}
	for i, c := range text {
		if c == ';' {
			if id, _ := head(text[i+1 : min(len(text), i+64)]); id >= 0 {
				return offset + int64(i) + 1
			}
		}
	}
	return offset
}

// skimAll skims the chunks of the file side by side, each from a guessed start. A guess is right if the chunk before
// it ends exactly there; otherwise the chunk is skimmed again from where that one does end.
func (s *skimmer) skimAll(ctx context.Context, workers int) ([]*skim, error) {
	starts := []int64{0}
	for offset := s.chunk; offset < s.size; offset += s.chunk {
		starts = append(starts, max(s.guessStart(offset), starts[len(starts)-1]))
	}
	starts = append(starts, s.size)
	guesses := make([]*skim, len(starts)-1)
	if len(guesses) > 1 && workers > 1 {
		var group errgroup.Group
		group.SetLimit(workers)
		for i := range guesses {
			group.Go(func() (err error) {
				defer func() {
					if cause := recover(); cause != nil {
						err = fmt.Errorf("internal error while scanning (%v); please report it", cause)
					}
				}()
				if err = ctx.Err(); err == nil {
					guesses[i], err = s.skim(ctx, starts[i], starts[i+1])
				}
				return err
			})
		}
		if err := group.Wait(); err != nil {
			return nil, err
		}
	}

	var skims []*skim
	var reached int64
	for i, k := range guesses {
		if k == nil || k.from != reached {
			var err error
			if k, err = s.skim(ctx, reached, starts[i+1]); err != nil {
				return nil, err
			}
		}
		if skims, reached = append(skims, k), k.to; k.ended {
			break
		}
	}
	return skims, nil
}
