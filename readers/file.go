package readers

import (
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

func hasExtension(name, extension string) bool { return strings.EqualFold(path.Ext(name), extension) }

func isSidecar(name string) bool { return hasExtension(name, ".prj") }

// isWanted reports whether a file that was come across, not named, is of interest.
func isWanted(name string) bool {
	isKnown := content.IsModel(name) || content.IsArchive(name) || isSidecar(name)
	return isKnown && !content.IsLitter(name)
}

// stem returns the name that a file shares with its sidecar: a.ifc, a.ifc.gz, a.PRJ and a.ifc.prj all give "a".
func stem(name string) string {
	for _, extension := range []string{".prj", ".gz", ".zip", ".ifczip", ".ifcxml", ".ifc"} {
		rest := len(name) - len(extension)
		if rest > 0 && strings.EqualFold(name[rest:], extension) {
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

// sidecars holds the sidecars among some files, each by its stem and by the caseless key of that.
type sidecars map[string]file

func caseless(stem string) string { return strings.ToLower(stem) + "/" }

func sidecarsAmong(files []file) sidecars {
	s := sidecars{}
	for _, f := range files {
		if isSidecar(f.name) {
			key := stem(f.name)
			s[key] = f
			s[caseless(key)] = f
		}
	}
	return s
}

// of returns the sidecar of a file, if need be in another letter case, which is the same name where it was made.
func (s sidecars) of(name string) (file, bool) {
	key := stem(name)
	if sidecar, ok := s[key]; ok {
		return sidecar, true
	}
	sidecar, ok := s[caseless(key)]
	return sidecar, ok
}

// withSidecars makes a source of each file but the sidecars. fallback is the CRS of those that have none.
func withSidecars(ctx context.Context, files []file, fallback string) (sources []pipeline.Source) {
	sidecars := sidecarsAmong(files)
	for _, f := range files {
		if isSidecar(f.name) {
			continue
		}
		source := pipeline.Source{
			Name:       f.name,
			Size:       f.size,
			Version:    f.version,
			Open:       f.open,
			Err:        f.err,
			SidecarCRS: fallback,
		}
		sidecar, ok := sidecars.of(f.name)
		if ok && f.err == nil {
			crs, err := sidecar.text(ctx)
			source.SidecarCRS = crs
			if err != nil {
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

// DecodeText returns the text of a small file as people save it: in UTF-8 or UTF-16, with or without a byte-order mark,
// or in Windows-1252. It serves for .prj files, CRS maps and lists of queries.
func DecodeText(data []byte) string { return content.DecodeText(data) }
