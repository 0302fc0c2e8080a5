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
		spare := spareEntries.Get().(*[]entry)
		k.entries = (*spare)[:0]
	}
	for k.to < to && !k.ended {
		text, err := split.next()
		if err == io.EOF { // only the end mark may lack its semicolon
			rest := WithoutBreaks(bytes.TrimSpace(text))
			k.ended = strings.EqualFold(string(rest), endMark)
			k.to = s.size
			break
		}
		if err != nil {
			return nil, err
		}
		start := k.to
		k.to = split.offset()
		at := place{offset: start, length: k.to - start}
		if !k.hasRemark && split.hadSlash() {
			k.hasRemark = hasRemark(text)
		}
		k.add(text, at, s.wanted, split.isBare(text))
	}
	return k, ctx.Err()
}

// guessStart returns the first offset from this one on that looks like the start of an entity. It may well be inside a
// string or a comment.
func (s *skimmer) guessStart(offset int64) int64 {
	const headBytes = 64
	text := make([]byte, min(int64(s.window)/4, s.size-offset))
	if readAt(s.source, text, offset) != nil {
		return offset
	}
	for i, c := range text {
		if c != ';' {
			continue
		}
		following := text[i+1 : min(len(text), i+headBytes)]
		if id, _ := head(following); id >= 0 {
			return offset + int64(i) + 1
		}
	}
	return offset
}

// skimAll skims the chunks of the file side by side, each from a guessed start. A guess is right if the chunk before
// it ends exactly there; otherwise the chunk is skimmed again from where that one does end.
func (s *skimmer) skimAll(ctx context.Context, workers int) ([]*skim, error) {
	starts := []int64{0}
	for offset := s.chunk; offset < s.size; offset += s.chunk {
		previous := starts[len(starts)-1]
		starts = append(starts, max(s.guessStart(offset), previous))
	}
	starts = append(starts, s.size)
	guesses := make([]*skim, len(starts)-1)
	if len(guesses) > 1 && workers > 1 {
		if err := s.skimSideBySide(ctx, guesses, starts, workers); err != nil {
			return nil, err
		}
	}

	var skims []*skim
	var reached int64
	for i, k := range guesses {
		if k == nil || k.from != reached {
			var err error
			k, err = s.skim(ctx, reached, starts[i+1])
			if err != nil {
				return nil, err
			}
		}
		skims = append(skims, k)
		reached = k.to
		if k.ended {
			break
		}
	}
	return skims, nil
}

// skimSideBySide fills each of the guesses with the skim from its start up to the next.
func (s *skimmer) skimSideBySide(ctx context.Context, guesses []*skim, starts []int64, workers int) error {
	var group errgroup.Group
	group.SetLimit(workers)
	for i := range guesses {
		group.Go(func() (err error) {
			defer func() {
				if cause := recover(); cause != nil {
					err = fmt.Errorf("internal error while scanning (%v); please report it", cause)
				}
			}()
			if err := ctx.Err(); err != nil {
				return err
			}
			guesses[i], err = s.skim(ctx, starts[i], starts[i+1])
			return err
		})
	}
	return group.Wait()
}
