package place

import (
	"math/rand/v2"
	"testing"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/transforms/internal/crs"
)

func mappingAt(t testing.TB, from, to int, x, y float64) *Mapping {
	source, target := crs.Lookup(from), crs.Lookup(to)
	op, err := crs.NewOperation(source, target, []crs.Point{{X: x, Y: y}}, true)
	if err != nil {
		t.Fatal(err)
	}
	return newMapping(nil, source.Unit.Size, op, describe(target, ""))
}

func TestPatchesAgreeWithTheFormulas(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 8))
	for name, c := range map[string]struct {
		from, to int
		x, y     float64
	}{
		"Swiss":               {2056, 4326, 2622000, 1229000},
		"British to European": {27700, 3035, 400000, 300000},
		"feet":                {2263, 4326, 990000, 200000},
		"Svalbard":            {25833, 3857, 510000, 8680000},
		"antimeridian":        {32760, 4326, 819000, 8140000},
		"pole":                {3031, 4326, 100, 100},
	} {
		exact := mappingAt(t, c.from, c.to, c.x, c.y)
		patched, differ := exact.Patched(0.001), 0
		for range 3000 {
			p := alignment.Vector{X: c.x + 20_000*(r.Float64()-0.5), Y: c.y + 20_000*(r.Float64()-0.5), Z: 7}
			got, want := patched.Apply(p), exact.Apply(p)
			if apart := exact.Metres(got, want); !(apart <= 1.5*patchError) || got.Z != want.Z {
				t.Fatalf("%s: at %v a patch is %g m off", name, p, apart)
			} else if apart > 0 {
				differ++
			}
		}
		if differ == 0 && name != "pole" {
			t.Errorf("%s: no patch was used", name)
		}
	}
}

func BenchmarkMapping(b *testing.B) {
	exact := mappingAt(b, 2056, 4326, 2622000, 1229000)
	for name, m := range map[string]*Mapping{"exact": exact, "patched": exact.Patched(0.001)} {
		b.Run(name, func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				m.Apply(alignment.Vector{X: 2622000 + float64(i%30_000)*3, Y: 1229000})
			}
		})
	}
}
