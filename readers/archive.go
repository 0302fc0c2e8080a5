package readers

import (
	"context"
	"io"
	"slices"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/readers/internal/content"
)

// membersOf lists the models in an archive. A .zip with none is some other archive, and is passed over.
func membersOf(ctx context.Context, archive pipeline.Source) []pipeline.Source {
	isPipe := archive.Version == "" && archive.Size == 0
	if isPipe { // it can be read only once
		return []pipeline.Source{archive}
	}
	closer, at, err := openArchive(ctx, archive)
	if err != nil {
		return whole(archive, err)
	}
	defer closer.Close()
	isZip, err := content.IsZip(at)
	if !isZip { // it may be a model under the wrong name
		return whole(archive, err)
	}
	members, err := content.Members(at, archive.Size, isWanted)
	if err != nil {
		return whole(archive, err)
	}
	files := make([]file, len(members))
	for i, member := range members {
		files[i] = memberFile(archive, member)
	}
	sources := withSidecars(ctx, files, archive)
	holdsIFC := slices.ContainsFunc(sources, func(s pipeline.Source) bool { return isIFC(s) || content.IsArchive(s.Name) })
	if !holdsIFC && hasExtension(archive.Name, ".ifczip") {
		return whole(archive, content.ErrNoModel)
	}
	return sources
}

// whole returns an archive as a single source, which fails if err is not nil.
func whole(archive pipeline.Source, err error) []pipeline.Source {
	archive.Err = err
	return []pipeline.Source{archive}
}

func openArchive(ctx context.Context, archive pipeline.Source) (io.Closer, io.ReaderAt, error) {
	r, err := archive.Open(ctx)
	at, _ := r.(io.ReaderAt)
	return r, at, err
}

// An openMember reads a member, and closes its archive.
type openMember struct {
	io.Reader
	io.Closer
}

func memberFile(archive pipeline.Source, member content.Member) file {
	f := file{name: archive.Name + "/" + member.Name, size: member.Size, version: archive.Version}
	f.open = func(ctx context.Context) (io.ReadCloser, error) {
		closer, at, err := openArchive(ctx, archive)
		if err != nil {
			return nil, err
		}
		r, err := member.Open(at)
		if err != nil {
			closer.Close()
			return nil, err
		}
		return openMember{Reader: r, Closer: closer}, nil
	}
	return f
}
