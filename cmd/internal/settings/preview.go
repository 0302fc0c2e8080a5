package settings

import (
	"context"
	"fmt"
	"sync"

	"github.com/paulmach/orb"
	"github.com/urfave/cli/v2"

	"github.com/chainage/chainage/cmd/internal/terminal"
	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/transforms"
	"github.com/chainage/chainage/writers/preview"
)

func (s *Settings) tilesFlag() cli.Flag {
	const usage = "the `URL` of the map tiles that the preview offers, with {z}/{x}/{y} (default: OpenStreetMap's)"
	flag := text(outputGroup, "tiles", usage, &s.tiles)
	flag.Action = func(_ *cli.Context, address string) error {
		err := preview.Writer{Tiles: address}.Check()
		if err != nil {
			return terminal.Usage(fmt.Errorf("--tiles: %w", err))
		}
		return nil
	}
	return flag
}

// previewAtlas is the preview's atlas. Its exported field is part of the cache's key, since the page shows it.
type previewAtlas struct {
	Given     given
	transform func() (*transforms.Transform, error)
	scouting  func(unplaced, placed []string) (map[string]preview.Advice, error) // nil for diff
}

var _ preview.Atlas = (*previewAtlas)(nil)

func (s *Settings) previewWriter() pipeline.Writer {
	// The options are not resolved until the inputs are listed.
	transform := sync.OnceValues(func() (*transforms.Transform, error) { return transforms.New(s.options) })
	return preview.Writer{Tiles: s.tiles, Atlas: &previewAtlas{Given: s.given(), transform: transform}}
}

// equipPreview lets a job's preview, if it has one, read the sources again in search of their places.
func equipPreview(ctx context.Context, job *pipeline.Job, stages *Stages) {
	for _, writer := range job.Writers {
		page, isPreview := writer.(preview.Writer)
		if !isPreview {
			continue
		}
		atlas := page.Atlas.(*previewAtlas)
		atlas.scouting = func(unplaced, placed []string) (map[string]preview.Advice, error) {
			return newAdviser(stages, atlas.Given).advise(ctx, unplaced, placed)
		}
	}
}

func (*previewAtlas) Outlines() map[string][]orb.Ring { return transforms.Outlines() }

func (a *previewAtlas) ToWGS84(from *feature.CRS, near orb.Point) orb.Projection {
	transform, err := a.transform()
	if err != nil {
		return nil
	}
	return transform.ToWGS84(from, near)
}

func (a *previewAtlas) Advise(unplaced, placed []string) (map[string]preview.Advice, error) {
	if a.scouting == nil {
		return nil, nil
	}
	return a.scouting(unplaced, placed)
}
