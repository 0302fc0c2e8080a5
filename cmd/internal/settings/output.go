package settings

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/chainage/chainage/cmd/internal/terminal"
	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/pipeline/s3"
	"github.com/chainage/chainage/transforms"
	"github.com/chainage/chainage/writers/geojson"
	"github.com/chainage/chainage/writers/gpkg"
	"github.com/chainage/chainage/writers/parquet"
	"github.com/chainage/chainage/writers/wkb"
)

// A format is a writer as the command line knows it.
type format struct {
	name       string
	extensions []string
	manyLayers bool // one file holds them all
	writer     func(*Settings) pipeline.Writer
}

var formats = []format{
	{
		name:       "geojson",
		extensions: []string{".geojson", ".json"},
		writer:     func(s *Settings) pipeline.Writer { return geojson.Writer{Precision: s.precision} },
	},
	{
		name:       "geojsonseq",
		extensions: []string{".geojsonl", ".geojsonseq", ".geojsons", ".ndjson", ".jsonl"},
		writer:     func(s *Settings) pipeline.Writer { return geojson.Writer{Precision: s.precision, Sequence: true} },
	},
	{
		name:       "gpkg",
		extensions: []string{".gpkg"},
		manyLayers: true,
		writer:     func(s *Settings) pipeline.Writer { return gpkg.Writer{Styles: s.styles} },
	},
	{
		name:       "wkb",
		extensions: []string{".csv"},
		writer:     func(s *Settings) pipeline.Writer { return wkb.Writer{RawText: s.RawText} },
	},
	{
		name:       "parquet",
		extensions: []string{".parquet", ".geoparquet"},
		writer:     func(*Settings) pipeline.Writer { return parquet.Writer{} },
	},
	{
		name:       "html",
		extensions: []string{".html"},
		manyLayers: true,
		writer:     (*Settings).previewWriter,
	},
}

// otherExtensions are those of formats that are not written, which nobody means as the name of a folder.
var otherExtensions = []string{
	".shp", ".kml", ".kmz", ".gml", ".dxf", ".dwg", ".fgb", ".sqlite", ".gdb", ".xlsx", ".wkb", ".ifc", ".zip", ".gz",
	".tif",
}

// maxPrecision is the most decimals that the GeoJSON writer takes.
const maxPrecision = 15

// FormatNames returns the values that --format takes.
func FormatNames() (all []string) {
	for _, f := range formats {
		all = append(all, f.name)
	}
	return all
}

// LayerNames returns the values that --layers takes.
func LayerNames() (all []string) {
	for _, layer := range feature.Layers() {
		all = append(all, layer.Name)
	}
	return all
}

// Job checks all of ConvertFlags, lists the inputs, and returns the job that they describe.
func (s *Settings) Job(ctx context.Context) (*pipeline.Job, error) {
	job := &pipeline.Job{
		Output:    s.output,
		Overwrite: s.overwrite,
		Strict:    s.strict,
		DryRun:    s.dryRun,
		Partition: s.partition != "",
		Cache:     s.cache,
		Workers:   s.Jobs,
		Timeout:   s.timeout,

		KeepLastGood: s.keepLastGood,
		Changes:      s.changes,
		Checksum:     s.checksum,
	}
	if err := cmp.Or(s.checkConvert(job), s.chooseOutput(job), s.checkNightly(job)); err != nil {
		return nil, terminal.Usage(err)
	}
	if err := spareForeignLayers(job); err != nil {
		return nil, err
	}
	stages, err := s.Stages(ctx)
	if err != nil {
		return nil, err
	}
	job.Sources = stages.Sources
	job.Reader = stages.Reader
	job.Transform = stages.Transform
	equipPreview(ctx, job, stages)
	if job.Cache != "" {
		job.CacheKey, job.OutputKey = s.keys(job, stages.Transform)
	}
	return job, nil
}

// keys returns the texts that stand for all that a job's rows depend on, and for all that its files do besides.
func (s *Settings) keys(job *pipeline.Job, transform *transforms.Transform) (ofRows, ofFiles string) {
	grids, _ := transform.Grids()
	options := s.options
	options.Threshold = 0 // changes are not kept
	ofRows = fmt.Sprintf("%s %#v %#v %s", buildIdentity(), s.reader, options, grids)
	for _, writer := range job.Writers {
		fields, _ := json.Marshal(writer)
		ofFiles += fmt.Sprintf("%T%s", writer, fields)
	}
	return ofRows, ofFiles
}

func (s *Settings) checkNightly(job *pipeline.Job) (err error) {
	switch {
	case s.keepLastGood && !job.Partition && s.cache == "":
		return errors.New("--keep-last-good needs --cache DIR or --partition source, where the earlier rows are")
	case s.changes && s.cache == "":
		return errors.New("--changes needs --cache DIR, where the earlier designs are")
	case s.maxDelete != "" && hasSingleOutput(job) && s.cache == "":
		return errors.New("--max-delete needs --cache DIR with a single file, which has no report of the earlier run")
	case s.maxDelete != "":
		job.MaxDelete, err = parseLimit(s.maxDelete)
	}
	return err
}

func (s *Settings) checkConvert(job *pipeline.Job) (err error) {
	switch {
	case s.output == "":
		return errors.New("name an output with -o: a folder, a file such as lines.gpkg, or -")
	case strings.HasPrefix(s.output, "--"):
		return fmt.Errorf("-o is followed by %s instead of an output; is a variable empty?", s.output)
	case strings.Contains(s.output, "://") && !s3.IsURL(s.output) && !isDatabase(s.output):
		return fmt.Errorf("%s is neither a path nor an s3:// or postgresql:// address", s.output)
	case s.output == "-" && s.JSON:
		return errors.New("--json and -o - cannot share standard output")
	case s.precision != nil && (*s.precision < 0 || *s.precision > maxPrecision):
		return fmt.Errorf("--precision must be from 0 to %d, not %d", maxPrecision, *s.precision)
	case s.partition != "" && s.partition != "source":
		return fmt.Errorf("--partition takes only the key source, not %q", s.partition)
	case s3.IsURL(s.cache):
		return errors.New("--cache takes a local folder")
	case s.shard != "" && s.partition == "":
		return errors.New("--shard needs --partition source")
	case s.shard != "":
		job.Shard, err = parseShard(s.shard)
	}
	if err == nil {
		job.Shape, err = parseDimensions(s.dimensions)
	}
	job.Shape.SplitAntimeridian = s.splitAntimeridian
	return cmp.Or(s.checkDatabase(), err)
}

// chooseOutput settles the kind of output, the writers and the layers.
func (s *Settings) chooseOutput(job *pipeline.Job) error {
	chosen, err := names(&s.formats, "format", FormatNames())
	if err != nil {
		return err
	}
	layers, err := names(&s.layers, "layer", append(LayerNames(), feature.Changes.Name, "all"))
	if err != nil {
		return err
	}
	if slices.Contains(layers, feature.Changes.Name) && !s.changes {
		return errors.New("the layer changes needs --changes")
	}
	if isDatabase(s.output) {
		s.chooseDatabase(job)
	} else {
		chosen, err = s.settleFormats(job, chosen)
	}
	if err != nil {
		return err
	}
	if s.styles && !isDatabase(s.output) && !slices.Contains(chosen, "gpkg") {
		return errors.New("--styles needs the format gpkg or a postgresql:// output")
	}
	for _, f := range formats {
		if !slices.Contains(chosen, f.name) {
			continue
		}
		job.Writers = append(job.Writers, f.writer(s))
		if f.manyLayers || !hasSingleOutput(job) {
			continue
		}
		if s.changes && !slices.Contains(layers, feature.Changes.Name) {
			layers = append(layers, feature.Changes.Name, feature.Alignments.Name)
		}
		if len(layers) > 1 || slices.Contains(layers, "all") {
			return fmt.Errorf("%s can hold only one layer; name a folder or a .gpkg file for several", s.output)
		}
		if len(layers) == 0 {
			layers = []string{feature.Alignments.Name}
		}
	}
	if len(layers) > 0 && !slices.Contains(layers, "all") {
		unwanted := func(l *feature.Layer) bool { return !slices.Contains(layers, l.Name) }
		job.Layers = slices.DeleteFunc(feature.Layers(), unwanted)
	}
	if s.reader.AllProperties {
		job.Layers, err = withProperties(job.Layers)
	}
	return err
}

// withProperties gives those of segments and referents, among some layers or all, the column that products have.
func withProperties(layers []*feature.Layer) (widened []*feature.Layer, err error) {
	if layers == nil {
		layers = feature.Layers()
	}
	lacking := []*feature.Layer{
		feature.HorizontalSegments, feature.VerticalSegments, feature.CantSegments, feature.Referents,
	}
	columns := feature.Products.Columns
	i := slices.IndexFunc(columns, func(c feature.Column) bool { return c.Name == "properties" })
	for _, layer := range layers {
		if slices.Contains(lacking, layer) {
			layer, err = layer.With(columns[i])
		}
		if err != nil {
			return nil, err
		}
		widened = append(widened, layer)
	}
	return widened, nil
}

func hasSingleOutput(job *pipeline.Job) bool { return job.File != "" || job.Stream != nil }

// settleFormats returns the chosen formats if they suit the output, or the implied ones if none were chosen.
func (s *Settings) settleFormats(job *pipeline.Job, chosen []string) ([]string, error) {
	implied, err := s.impliedFormat(job)
	if err != nil {
		return nil, err
	}
	single := hasSingleOutput(job)
	switch {
	case job.Partition && single:
		return nil, errors.New("--partition needs a folder as its output")
	case len(chosen) == 0:
		return strings.Split(implied, ","), nil
	case job.Partition && !slices.Equal(chosen, []string{"parquet"}):
		return nil, errors.New("--partition writes only the format parquet")
	case single && len(chosen) > 1:
		return nil, fmt.Errorf("%s can hold only one format; name a folder for several", s.output)
	case job.File != "" && chosen[0] != implied:
		const mismatch = "the extension of %s stands for the format %s, not %s; change one of them"
		return nil, fmt.Errorf(mismatch, s.output, implied, chosen[0])
	}
	return chosen, nil
}

// impliedFormat returns the formats that the output has unless --format names any. If the output is a single file or a
// stream, it sets the job up for that.
func (s *Settings) impliedFormat(job *pipeline.Job) (string, error) {
	if s.output == "-" {
		job.Output = ""
		job.Stream = os.Stdout
		return "geojson", nil
	}
	extension := strings.ToLower(path.Ext(filepath.ToSlash(s.output)))
	if info, err := os.Stat(s.output); err == nil && info.IsDir() {
		extension = ""
	}
	hasExtension := func(f format) bool { return slices.Contains(f.extensions, extension) }
	if i := slices.IndexFunc(formats, hasExtension); i >= 0 {
		target, _ := filepath.EvalSymlinks(s.output) // replace what a link leads to, not the link
		folder, file := filepath.Split(cmp.Or(target, s.output))
		job.Output = cmp.Or(folder, ".")
		job.File = file
		return formats[i].name, nil
	}
	switch {
	case slices.Contains(otherExtensions, extension):
		const remedy = "use .gpkg, .geojson, .geojsonl, .parquet, .wkb.csv or .html, or end a folder's name with /"
		return "", fmt.Errorf("chainage writes no %s files; %s", extension, remedy)
	case job.Partition:
		return "parquet", nil
	}
	return "geojson,gpkg,parquet", nil
}
