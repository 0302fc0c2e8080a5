package readers

import (
	"context"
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

// isWanted reports whether a file that was come across, not named, is of interest.
func isWanted(name string) bool {
	isKnown := content.IsModel(name) || content.IsArchive(name) || isSidecar(name)
	mayBeOfInterest := content.MayBeLandXML(name) || isIFCX(name)
	return (isKnown || mayBeOfInterest) && !content.IsLitter(name)
}

// sourcesOf joins files with their sidecars, and opens archives up.
func sourcesOf(ctx context.Context, files []file) []pipeline.Source {
	var sources []pipeline.Source
	for _, source := range withSidecars(ctx, files, pipeline.Source{}) {
		if source.Err == nil && content.IsArchive(source.Name) {
			sources = append(sources, membersOf(ctx, source)...)
		} else {
			sources = append(sources, source)
		}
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
