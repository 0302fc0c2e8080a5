// Package ledger records what a run published and from what, so that the next can leave alone what would not change.
//
// A ledger is kept in the cache, as a gob. Its fields may be added to, but keep their names and meanings.
package ledger

import (
	"bytes"
	"encoding/gob"
	"slices"

	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/pipeline/internal/cache"
	"github.com/chainage/chainage/pipeline/internal/history"
	"github.com/chainage/chainage/pipeline/internal/publish"
)

// Ledger is the record of one run.
type Ledger struct {
	Batches []Batch
	// Folders describes the coordinates in each folder of a partitioned output.
	Folders []*feature.CRS
	// States serves an output that has no report.
	States []history.State
}

// A Batch is the files that were made together: the parts of one source, or all of an output that has no parts.
type Batch struct {
	// From stands for all that the files depend on. If it is zero they are always made again.
	From  cache.Fingerprint
	Files []File
}

// File is an output, and its stamp once it was published.
type File struct {
	publish.Output
	Stamp string
}

// Parse returns an empty ledger for data that is none.
func Parse(data []byte) *Ledger {
	l := &Ledger{}
	if gob.NewDecoder(bytes.NewReader(data)).Decode(l) != nil {
		return &Ledger{}
	}
	return l
}

// Bytes returns what Parse takes.
func (l *Ledger) Bytes() []byte {
	var data bytes.Buffer
	gob.NewEncoder(&data).Encode(l) // all its types can be encoded
	return data.Bytes()
}

// Equal reports whether two ledgers say the same.
func (l *Ledger) Equal(other *Ledger) bool {
	sameBatch := func(a, b Batch) bool { return a.From == b.From && slices.Equal(a.Files, b.Files) }
	sameCRS := func(a, b *feature.CRS) bool { return *a == *b }
	return slices.EqualFunc(l.Batches, other.Batches, sameBatch) &&
		slices.EqualFunc(l.Folders, other.Folders, sameCRS) && slices.Equal(l.States, other.States)
}

// Files returns those of all batches.
func (l *Ledger) Files() (files []File) {
	for _, batch := range l.Batches {
		files = append(files, batch.Files...)
	}
	return files
}

// Stock is what is left of a ledger's files.
type Stock struct {
	// Intact holds the files that are as they were published, by path.
	Intact map[string]File
	whole  map[cache.Fingerprint][]File
}

// Take returns the stock, given which of the ledger's [Ledger.Files] are intact.
func (l *Ledger) Take(isIntact []bool) Stock {
	s := Stock{Intact: make(map[string]File, len(isIntact)), whole: map[cache.Fingerprint][]File{}}
	for _, batch := range l.Batches {
		isWhole := batch.From != cache.Fingerprint{}
		for _, file := range batch.Files {
			if isIntact[0] {
				s.Intact[file.Path] = file
			} else {
				isWhole = false
			}
			isIntact = isIntact[1:]
		}
		if isWhole {
			s.whole[batch.From] = batch.Files
		}
	}
	return s
}

// MadeFrom returns the files with a fingerprint, if all of them are intact.
func (s Stock) MadeFrom(from cache.Fingerprint) ([]File, bool) {
	files, found := s.whole[from]
	return files, found
}

// Has reports whether an output is published already.
func (s Stock) Has(output publish.Output) bool {
	file, found := s.Intact[output.Path]
	return found && file.SHA256 == output.SHA256
}
