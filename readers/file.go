package readers

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"path"
	"strings"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/readers/internal/content"
)

// A file is a model, an archive or a sidecar, on a disk, in a bucket or in an archive.
type file struct {
	name    string // below its input, with "/"
	size    int64
	version string
	open    func(context.Context) (io.ReadCloser, error) // an archive must also be an io.ReaderAt
	err     error
}

func isSidecar(name string) bool { return strings.EqualFold(path.Ext(name), ".prj") }

// isWanted reports whether a file that was come across, not named, is of interest.
func isWanted(name string) bool {
	return (content.IsModel(name) || content.IsArchive(name) || isSidecar(name)) && !content.IsLitter(name)
}

// stem returns the name that a file shares with its sidecar: a.ifc, a.ifc.gz, a.PRJ and a.ifc.prj all give "a".
func stem(name string) string {
	for _, extension := range []string{".prj", ".gz", ".zip", ".ifczip", ".ifcxml", ".ifc"} {
		if rest := len(name) - len(extension); rest > 0 && strings.EqualFold(name[rest:], extension) {
			name = name[:rest]
		}
	}
	return name
}

// sourcesOf joins files with their sidecars, and opens archives up.
func sourcesOf(ctx context.Context, files []file) []pipeline.Source {
	var sources []pipeline.Source
	for _, source := range withSidecars(ctx, files, "") {
		if source.Err == nil && content.IsArchive(source.Name) {
			sources = append(sources, membersOf(ctx, source)...)
		} else {
			sources = append(sources, source)
		}
	}
	return sources
}

func withSidecars(ctx context.Context, files []file, fallback string) (sources []pipeline.Source) {
	sidecars := map[string]file{}
	for _, f := range files {
		if isSidecar(f.name) {
			sidecars[stem(f.name)], sidecars[strings.ToLower(stem(f.name))+"/"] = f, f
		}
	}
	for _, f := range files {
		if isSidecar(f.name) {
			continue
		}
		source := pipeline.Source{Name: f.name, Size: f.size, Version: f.version, Open: f.open, Err: f.err, SidecarCRS: fallback}
		sidecar, ok := sidecars[stem(f.name)]
		if !ok { // in another letter case, which is the same name where it was made
			sidecar, ok = sidecars[strings.ToLower(stem(f.name))+"/"]
		}
		if ok && f.err == nil {
			var err error
			if source.SidecarCRS, err = sidecar.text(ctx); err != nil {
				source.Err = fmt.Errorf("its sidecar %s cannot be read: %w", path.Base(sidecar.name), err)
			}
		}
		sources = append(sources, source)
	}
	return sources
}

func (f file) text(ctx context.Context) (string, error) {
	if f.err != nil {
		return "", f.err
	}
	r, err := f.open(ctx)
	if err != nil {
		return "", err
	}
	defer r.Close()
	const longest = 1 << 20
	data, err := io.ReadAll(io.LimitReader(r, longest))
	return strings.TrimSpace(DecodeText(data)), err
}

// membersOf lists the models in an archive. A .zip with none is some other archive, and is passed over.
func membersOf(ctx context.Context, archive pipeline.Source) []pipeline.Source {
	if archive.Version == "" && archive.Size == 0 { // a pipe, which can be read only once
		return []pipeline.Source{archive}
	}
	open := func(ctx context.Context) (io.Closer, io.ReaderAt, error) {
		r, err := archive.Open(ctx)
		at, _ := r.(io.ReaderAt)
		return r, at, err
	}
	closer, at, err := open(ctx)
	if err != nil {
		archive.Err = err
		return []pipeline.Source{archive}
	}
	defer closer.Close()
	if isZip, err := content.IsZip(at); !isZip { // it may be a model under the wrong name
		archive.Err = err
		return []pipeline.Source{archive}
	}
	members, err := content.Members(at, archive.Size, isWanted)
	files := make([]file, len(members))
	for i, member := range members {
		files[i] = file{name: archive.Name + "/" + member.Name, size: member.Size, version: archive.Version}
		files[i].open = func(ctx context.Context) (io.ReadCloser, error) {
			closer, at, err := open(ctx)
			if err != nil {
				return nil, err
			}
			r, err := member.Open(at)
			if err != nil {
				closer.Close()
				return nil, err
			}
			return struct {
				io.Reader
				io.Closer
			}{r, closer}, nil
		}
	}
	sources := withSidecars(ctx, files, archive.SidecarCRS)
	if err != nil || len(sources) == 0 && strings.EqualFold(path.Ext(archive.Name), ".ifczip") {
		archive.Err = cmp.Or[error](err, content.ErrNoModel)
		return []pipeline.Source{archive}
	}
	return sources
}

// DecodeText returns the text of a small file as people save it: in UTF-8 or UTF-16, with or without a byte-order mark,
// or in Windows-1252. It serves for .prj files, CRS maps and lists of queries.
func DecodeText(data []byte) string { return content.DecodeText(data) }
