package readers

import (
	"cmp"
	"context"
	"errors"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/readers/internal/content"
	"github.com/chainage/chainage/readers/internal/ifc"
	"github.com/chainage/chainage/readers/internal/landxml"
)

// Reader reads IFC or LandXML, whichever a source holds. The zero value has the command's defaults.
type Reader struct {
	// IFC holds the options, which serve both formats.
	IFC
	// Formats should be the finder's. It decides which file is read of an archive that is inside another.
	Formats Formats
}

var _ pipeline.Reader = Reader{}

// Read maps one source. A fault in one alignment is a finding of the file; an error means that none of it is usable.
func (r Reader) Read(ctx context.Context, source pipeline.Source) (*alignment.File, error) {
	return r.read(ctx, source, true)
}

var errLandXML = &pipeline.InputError{Cause: "it is LandXML, and not IFC", Remedy: "read it with readers.Reader"}

func (r Reader) read(ctx context.Context, source pipeline.Source, takesLandXML bool) (*alignment.File, error) {
	if source.Err != nil {
		return nil, source.Err
	}
	raw, err := source.Open(ctx)
	if err != nil {
		return nil, err
	}
	_, isInArchive := raw.(openMember)
	text, err := content.Open(ctx, raw, content.Options{
		NoIFC: r.Formats.NoIFC, LandXML: r.Formats.LandXML, IsInArchive: isInArchive,
	})
	if errors.Is(err, content.ErrNoModel) && hasExtension(source.Name, ".zip") { // some other archive, inside one
		return &alignment.File{}, nil
	}
	if err != nil {
		return nil, err
	}
	defer text.Close()
	railHeadDistance := cmp.Or(r.RailHeadDistance, defaultRailHeadDistance)
	switch {
	case text.IsLandXML && !takesLandXML:
		return nil, errLandXML
	case text.IsLandXML:
		return landxml.Read(ctx, text.SectionReader, landxml.Options{
			NoRepair: r.NoRepair, AllProperties: r.AllProperties, Clues: r.Clues, RailHeadDistance: railHeadDistance,
			IsUnicode: text.WasDecoded,
		})
	}
	return ifc.Read(ctx, text, text.Size(), ifc.Options{
		NoRepair: r.NoRepair, AllProperties: r.AllProperties, Clues: r.Clues, RailHeadDistance: railHeadDistance,
	})
}
