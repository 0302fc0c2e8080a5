package curve

import (
	"math"
	"testing"

	"github.com/chainage/chainage/pipeline/alignment"
)

func TestCoilEndsWhereQuadratureDoes(t *testing.T) {
	curvatures := []float64{-0.72, -0.7199, -0.11, -0.02, 0, 0.003, 0.06, 0.11, 0.5}
	coils := 0
	for _, length := range []float64{20, 118, 600, 2700} {
		for _, start := range curvatures {
			for _, end := range curvatures {
				s := alignment.PlanSegment{X: 300, Y: -70, Heading: 2, StartCurvature: start, EndCurvature: end}
				s.Kind, s.Length = alignment.Clothoid, length
				if !isCoil(s) {
					continue
				}
				coils++
				want, err := s.End()
				if err != nil {
					t.Fatal(err)
				}
				x, y := coilEnd(s)
				miss := math.Hypot(x-want.X, y-want.Y)
				if !(miss < 1e-5) {
					t.Errorf("from curvature %g to %g in %g m, it is %g m off", start, end, length, miss)
				}
			}
		}
	}
	if coils < 200 {
		t.Errorf("only %d segments count as coils", coils)
	}
}
