package feature_test

import (
	"context"
	"fmt"
	"io"
	"log"
	"os"

	"github.com/twpayne/go-geom"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/readers"
	"github.com/chainage/chainage/transforms"
	"github.com/chainage/chainage/writers/geojson"
)

// An extension is a transform that adds to the results of another.
type extension struct {
	pipeline.Transform
	needs []*feature.Layer // besides those that the job writes
	add   func(*pipeline.Result)
}

func (e extension) Apply(
	ctx context.Context, source pipeline.Source, file *alignment.File, layers []*feature.Layer,
) (*pipeline.Result, error) {
	result, err := e.Transform.Apply(ctx, source, file, append(layers, e.needs...))
	if err == nil {
		e.add(result)
	}
	return result, err
}

// convert writes one layer of the sample road as GeoJSON.
func convert(to io.Writer, layer *feature.Layer, e extension) {
	ctx := context.Background()
	sources, err := readers.Finder{}.Find(ctx, "../../testdata/archive/road")
	if err != nil {
		log.Fatal(err)
	}
	e.Transform, err = transforms.New(transforms.Options{OutputCRS: "local", StationInterval: 1000})
	if err != nil {
		log.Fatal(err)
	}
	job := pipeline.Job{
		Sources: sources, Reader: readers.IFC{}, Transform: e,
		Writers: []pipeline.Writer{geojson.Writer{}}, Layers: []*feature.Layer{layer}, Stream: to,
	}
	if _, err := job.Run(ctx); err != nil {
		log.Fatal(err)
	}
}

// This writes a point where each alignment starts.
func ExampleNewLayer() {
	starts, err := feature.NewLayer("starts", false, "Where each alignment starts.",
		feature.Column{Name: "name", Type: feature.Text})
	if err != nil {
		log.Fatal(err)
	}
	addStarts := func(result *pipeline.Result) {
		for _, lines := range result.Tables {
			if lines.Layer != feature.Alignments {
				continue
			}
			points := &feature.Table{Layer: starts, CRS: lines.CRS}
			for _, line := range lines.Features {
				start := geom.NewPointFlat(geom.XY, line.Geometry.FlatCoords()[:2])
				points.Add(start).SetText("name", line.Get("name").Text())
			}
			result.Tables = append(result.Tables, points)
		}
	}
	convert(os.Stdout, starts, extension{needs: []*feature.Layer{feature.Alignments}, add: addStarts})
	// Output:
	// {"type":"FeatureCollection","name":"starts","crs":{"type":"name","properties":{"name":"LOCAL_CS[\"Local coordinates\",UNIT[\"metre\",1],AXIS[\"X\",EAST],AXIS[\"Y\",NORTH]]"}},"features":[
	// {"type":"Feature","properties":{"name":"Ring road"},"geometry":{"type":"Point","coordinates":[35,-20]}}
	// ]}
}

// This gives the stations their distance in kilometres too.
func ExampleLayer_With() {
	stations, err := feature.Stations.With(feature.Column{Name: "distance_km", Type: feature.Real})
	if err != nil {
		log.Fatal(err)
	}
	fill := func(result *pipeline.Result) {
		for _, table := range result.Tables {
			for _, row := range table.Features {
				row.SetReal("distance_km", row.Get("distance_m").Real()/1000)
				fmt.Println(row.Get("label").Text(), row.Get("distance_km").Real())
			}
		}
	}
	convert(io.Discard, stations, extension{add: fill})
	// Output:
	// 2+400.000 0
	// 3+000.000 0.6
	// 3+200.000 0.8
}
