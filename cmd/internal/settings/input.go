package settings

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bmatcuk/doublestar/v4"

	"github.com/chainage/chainage/cmd/internal/terminal"
	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/readers"
	"github.com/chainage/chainage/transforms"
)

// Stages are the parts of a job that come before the writers.
type Stages struct {
	Sources   []pipeline.Source
	Reader    readers.Reader
	Transform *transforms.Transform
}

// Stages checks the flags for reading and transforming, and lists the inputs.
func (s *Settings) Stages(ctx context.Context) (*Stages, error) {
	stages, finder, err := s.stagesWithoutSources()
	if err != nil {
		return nil, err
	}
	stages.Sources, err = find(ctx, finder, s.Inputs...)
	hasCRS := s.options.InputCRS != "" || s.crsMap != "" || hasSidecar(stages.Sources)
	if err == nil && s.options.ForceCRS && !hasCRS {
		err = terminal.Usage(errors.New("--force-crs needs a CRS to force: --input-crs, --crs-map or a sidecar"))
	}
	return stages, err
}

func (s *Settings) stagesWithoutSources() (*Stages, readers.Finder, error) {
	finder := readers.Finder{Include: s.include.Value(), Exclude: s.exclude.Value(), Base: s.base, Timeout: s.timeout}
	finder.Unmatched = s.reportUnmatched
	err := s.resolveOptions()
	stages := &Stages{Reader: s.reader}
	finder.Formats = s.reader.Formats
	if !s.Quiet {
		finder.PassedOver = func(passed readers.PassedOver) { s.PassedOver = passed }
	}
	if err == nil {
		stages.Transform, err = transforms.New(s.options)
	}
	if err == nil && s.crsMap != "" {
		finder.CRSMap, err = readCRSMap(s.crsMap)
	}
	if err != nil {
		return nil, finder, terminal.Usage(err)
	}
	_, unusedGrids := stages.Transform.Grids()
	for _, grid := range unusedGrids {
		s.warn("the grid " + grid + " is not used, since its datums are unknown; give it the name that EPSG lists")
	}
	return stages, finder, nil
}

func find(ctx context.Context, finder readers.Finder, inputs ...string) ([]pipeline.Source, error) {
	sources, err := finder.Find(ctx, inputs...)
	if errors.Is(err, doublestar.ErrBadPattern) || errors.Is(err, readers.ErrOutsideBase) {
		err = terminal.Usage(err)
	}
	return sources, err
}

func hasSidecar(sources []pipeline.Source) bool {
	return slices.ContainsFunc(sources, func(s pipeline.Source) bool {
		return cmp.Or(s.SidecarCRS, s.ControlPoints, s.FolderCRS, s.FolderControlPoints) != ""
	})
}

func (s *Settings) reportUnmatched(rule readers.CRSRule) {
	s.warn(fmt.Sprintf("the pattern %q of %s matches no file; correct it, or remove its line", rule.Pattern, s.crsMap))
}

func (s *Settings) warn(message string) {
	if !s.Quiet {
		terminal.Line(os.Stderr, "warning: "+message)
	}
}

func (s *Settings) resolveOptions() (err error) {
	switch {
	case len(s.Inputs) == 0:
		return errors.New("name an input: a file, a folder, an s3:// prefix or -")
	case s.Jobs < 0:
		return fmt.Errorf("--jobs must not be negative, as %d is", s.Jobs)
	case s.interval != "":
		s.options.StationInterval, s.options.IntervalInFeet, err = parseInterval(s.interval)
	}
	if err == nil {
		s.reader.Formats, err = parseFormats(&s.read)
	}
	s.typedInputCRS = s.options.InputCRS
	s.typedOutputCRS = s.options.OutputCRS
	for _, crs := range []*string{&s.options.InputCRS, &s.options.OutputCRS} {
		if err == nil {
			*crs, err = crsText(*crs, "")
		}
	}
	return err
}

// crsText returns a CRS as it was given, or the content of the file that it names. That is looked for in folder.
func crsText(crs, folder string) (string, error) {
	extension := strings.ToLower(filepath.Ext(crs))
	if extension != ".prj" && extension != ".wkt" && extension != ".txt" {
		return crs, nil
	}
	if !filepath.IsAbs(crs) {
		crs = filepath.Join(folder, crs)
	}
	data, err := os.ReadFile(crs)
	if text := strings.TrimSpace(readers.DecodeText(data)); text != "" {
		return text, nil
	}
	return "", fmt.Errorf("the CRS file %s cannot be read: %w", crs, cmp.Or(err, errors.New("it is empty")))
}

// TellPassedOver says once which kinds of file a scan came across and did not read.
func (s *Settings) TellPassedOver() {
	if name := s.PassedOver.LandXML; name != "" {
		terminal.Line(os.Stderr, "LandXML was passed over, such as "+name+"; --read ifc,landxml reads it too")
	}
	if name := s.PassedOver.IFCX; name != "" {
		terminal.Line(os.Stderr, ".ifcx files are not read, such as "+name+"; export them as IFC 4.3")
	}
}
