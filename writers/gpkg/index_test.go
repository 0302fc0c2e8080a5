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
	for name, fill := range map[string]func(path string) error{
		"packed": func(path string) error {
			file, err := Writer{}.create(path, []*feature.Layer{feature.Rails}, &feature.CRS{}, pipeline.Shape{})
			if err != nil {
				return err
			}
			file.(*geoPackage).tables[0].index = slices.Clone(entries)
			return file.Close()
		},
		"row by row": func(path string) error {
			db, err := openDatabase(path)
			if err != nil {
				return err
			}
			db.exec("CREATE VIRTUAL TABLE tree USING rtree(id, minx, maxx, miny, maxy)")
			for _, e := range entries {
				const insert = "INSERT INTO tree VALUES (?, ?, ?, ?, ?)"
				db.exec(insert, e.id, float64(e.box[0]), float64(e.box[1]), float64(e.box[2]), float64(e.box[3]))
			}
			return db.commit()
		},
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if err := fill(filepath.Join(b.TempDir(), "bench.gpkg")); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
