package gpkg

import (
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/writers/internal/encode"
)

func BenchmarkIndex(b *testing.B) {
	r, entries := rand.New(rand.NewPCG(1, 1)), make([]entry, 20_000)
	for i := range entries {
		x, y := r.Float64(), r.Float64()
		entries[i] = entryOf(int64(i+1), encode.Box{MinX: x, MinY: y, MaxX: x + 0.001, MaxY: y + 0.001})
	}
	for name, fill := range map[string]func(*geoPackage){
		"packed": func(g *geoPackage) { g.fillIndex(&table{Layer: feature.Rails, index: slices.Clone(entries)}) },
		"row by row": func(g *geoPackage) {
			g.db.exec("CREATE VIRTUAL TABLE tree USING rtree(id, minx, maxx, miny, maxy)")
			rows := g.db.inserter("tree", "", 5)
			for _, e := range entries {
				rows.add(e.id, float64(e.box[0]), float64(e.box[1]), float64(e.box[2]), float64(e.box[3]))
			}
			rows.flush()
		},
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				file, err := Writer{}.create(filepath.Join(b.TempDir(), "bench.gpkg"), nil, &feature.CRS{}, pipeline.Shape{})
				if err != nil {
					b.Fatal(err)
				}
				fill(file.(*geoPackage))
				if file.Close() != nil {
					b.Fatal("it cannot be written")
				}
			}
		})
	}
}
