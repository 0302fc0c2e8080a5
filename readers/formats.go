package readers

import (
	"context"
	"io"
	"path"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/readers/internal/content"
)

// Formats says which files of a folder or an archive are read. The zero value takes only IFC, since a folder often
// holds both forms of one design. A file that is given by itself is read for what it is.
type Formats struct{ NoIFC, LandXML bool }

func (f Formats) describe() string {
	const ifc, landXML = "IFC file (.ifc, .ifcxml, .ifczip, .zip or .ifc.gz)", "LandXML file (.xml, .zip or .xml.gz)"
	switch {
	case f.NoIFC:
		return landXML
	case f.LandXML:
		return ifc + " and no " + landXML
	}
	return ifc
}

// PassedOver names the first file of each kind that a scan came across and did not take. Either may be empty.
type PassedOver struct{ LandXML, IFCX string }

func isIFCX(name string) bool { return hasExtension(name, ".ifcx") }

// sift drops the sources of a scan that are not in the finder's formats, and notes the first of each kind.
func (f Finder) sift(ctx context.Context, l listing, passed *PassedOver) []pipeline.Source {
	const atOnce = 16
	isTaken := make([]bool, len(l.sources))
	var sniffing errgroup.Group
	sniffing.SetLimit(atOnce)
	for i, source := range l.sources {
		switch {
		case isIFCX(source.Name):
			if passed.IFCX == "" && f.isChosen(l, source) {
				passed.IFCX = l.prefix + source.Name
			}
		case !content.MayBeLandXML(source.Name):
			holdsOnlyIFC := isIFC(source) || hasExtension(source.Name, ".ifczip")
			isTaken[i] = !f.NoIFC || !holdsOnlyIFC
		case f.LandXML:
			sniffing.Go(func() error {
				isTaken[i] = !f.isChosen(l, source) || mayHoldLandXML(ctx, source)
				return nil
			})
		case passed.LandXML == "" && f.isChosen(l, source):
			// Only a message needs this, so it costs no request unless there is to be one.
			isAsked := f.PassedOver != nil || !slices.ContainsFunc(l.sources, isIFC)
			if isAsked && isLandXML(ctx, source) {
				passed.LandXML = l.prefix + source.Name
			}
		}
	}
	sniffing.Wait()
	var taken []pipeline.Source
	for i, source := range l.sources {
		if isTaken[i] {
			taken = append(taken, source)
		}
	}
	return taken
}

func isIFC(source pipeline.Source) bool { return content.IsModel(source.Name) }

// mayHoldLandXML also takes a file that cannot be read or is a stump, so that it fails and is not missed in silence.
func mayHoldLandXML(ctx context.Context, source pipeline.Source) bool {
	is, err := sniff(ctx, source, content.MayHaveBeenLandXML)
	return is || err != nil || strings.Contains(strings.ToLower(path.Base(source.Name)), ".landxml")
}

func isLandXML(ctx context.Context, source pipeline.Source) bool {
	is, _ := sniff(ctx, source, content.IsLandXML)
	return is
}

func sniff(ctx context.Context, source pipeline.Source, test func(io.Reader) (bool, error)) (bool, error) {
	if source.Open == nil {
		return false, source.Err
	}
	file, err := source.Open(ctx)
	if err != nil {
		return false, err
	}
	defer file.Close()
	return test(file)
}
