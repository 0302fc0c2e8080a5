// Package fileset is the part of a sink that all layer formats share: it keeps one set of files for each output folder,
// and sends each table to its file.
package fileset

import (
	"path"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/writers/internal/encode"
)

// File is one output file. Its methods are those of a pipeline.Sink, for a table at a time.
type File interface {
	Encode(*feature.Table) (write func() error)
	Close() error
	Abort()
}

// Format says how a format lays layers out in files.
type Format struct {
	// Name returns the name of the file that holds a layer. Layers with the same name share it.
	Name   func(*feature.Layer) string
	Create func(path string, layers []*feature.Layer, crs *feature.CRS) (File, error)
}

// Suffix names each layer's file after it.
func Suffix(extension string) func(*feature.Layer) string {
	return func(layer *feature.Layer) string { return layer.Name + extension }
}

type set struct {
	Format
	target pipeline.Target

	mu      sync.Mutex
	folders map[string]map[*feature.Layer]File
	files   []File
}

// Open creates the files of the main output. Those of another folder are all created when it gets its first row. For
// a sparse target, each file waits for a row of its own.
func Open(target pipeline.Target, format Format) (pipeline.Sink, error) {
	s := &set{Format: format, target: target, folders: map[string]map[*feature.Layer]File{}}
	if target.CRS != nil && !target.Sparse {
		if _, err := s.create(target.CRS, target.Layers...); err != nil {
			s.Abort()
			return nil, err
		}
	}
	return s, nil
}

// create returns the files of a folder, and first makes those that some layers lack.
func (s *set) create(crs *feature.CRS, layers ...*feature.Layer) (map[*feature.Layer]File, error) {
	if s.folders[crs.Folder] == nil {
		s.folders[crs.Folder] = map[*feature.Layer]File{}
	}
	files := s.folders[crs.Folder]
	for _, layer := range layers {
		if files[layer] != nil {
			continue
		}
		name := s.Name(layer)
		elsewhere := func(l *feature.Layer) bool { return s.Name(l) != name }
		together := slices.DeleteFunc(slices.Clone(s.target.Layers), elsewhere)
		local, err := s.target.Path(path.Join(crs.Folder, name))
		if err != nil {
			return nil, err
		}
		file, err := s.Create(local, together, crs)
		if err != nil {
			return nil, err
		}
		for _, l := range together {
			files[l] = file
		}
		s.files = append(s.files, file)
	}
	return files, nil
}

func (s *set) fileFor(table *feature.Table) (File, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	layers := s.target.Layers
	if s.target.Sparse {
		layers = []*feature.Layer{table.Layer}
	}
	files, err := s.create(table.CRS, layers...)
	return files[table.Layer], err
}

func (s *set) Encode(result *pipeline.Result) (func() error, error) {
	var writes []func() error
	for _, table := range result.Tables {
		if len(table.Features) == 0 || !slices.Contains(s.target.Layers, table.Layer) {
			continue
		}
		file, err := s.fileFor(table)
		if err != nil {
			return nil, err
		}
		pieces := cut(reshaped(table, s.target.Shape))
		writes = append(writes, file.Encode(pieces[0]))
		for _, piece := range pieces[1:] {
			writes = append(writes, func() error { return file.Encode(piece)() })
		}
	}
	return func() error {
		for _, write := range writes {
			if err := write(); err != nil {
				return err
			}
		}
		return nil
	}, nil
}

// pieceBytes is about how much of a table is encoded ahead of its turn. The rest of a larger one is encoded piece by
// piece as it is written, so that its text is never in memory as a whole.
const pieceBytes = 4 << 20

func cut(table *feature.Table) (pieces []*feature.Table) {
	const valueBytes = 8 // beyond its text
	first, bytes := 0, 0
	for i, row := range table.Features {
		bytes += encode.WKBSize(row.Geometry)
		for _, value := range row.Values {
			bytes += valueBytes + len(value.Text())
		}
		if bytes >= pieceBytes || i == len(table.Features)-1 {
			rows := table.Features[first : i+1]
			pieces = append(pieces, &feature.Table{Layer: table.Layer, CRS: table.CRS, Features: rows})
			first, bytes = i+1, 0
		}
	}
	return pieces
}

func (s *set) Close() error {
	if len(s.folders) == 0 && !s.target.Sparse { // the layers exist even if no source has brought a CRS
		if _, err := s.create(&feature.CRS{Name: "local", Unit: 1}, s.target.Layers...); err != nil {
			return err
		}
	}
	var group errgroup.Group
	for _, file := range s.files {
		group.Go(file.Close)
	}
	return group.Wait()
}

func (s *set) Abort() {
	for _, file := range s.files {
		file.Abort()
	}
}
