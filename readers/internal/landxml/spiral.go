package landxml

import (
	"cmp"
	"fmt"
	"math"
	"strconv"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/finding"
	"github.com/chainage/chainage/readers/internal/repair"
)

// spiralKinds has the shapes that each spiType, in lower case, may stand for.
var spiralKinds = map[string][]alignment.Kind{
	"":                    {alignment.Clothoid},
	"clothoid":            {alignment.Clothoid},
	"bloss":               {alignment.Bloss},
	"revbloss":            {alignment.Bloss},
	"cosine":              {alignment.Cosine},
	"revcosine":           {alignment.Cosine},
	"sinehalfwave":        {alignment.Cosine},
	"sinusoid":            {alignment.Sine},
	"revsinusoid":         {alignment.Sine},
	"biquadratic":         {alignment.Helmert},
	"revbiquadratic":      {alignment.Helmert},
	"biquadraticparabola": {alignment.BiquadraticParabola},
	"cubicparabola":       {alignment.Cubic},
	"japanesecubic":       {alignment.Cubic},
	"cubic":               {alignment.CubicSpiral, alignment.Cubic},
}

// readSpiral accepts a shape only if it meets the End. A clothoid that is called one is the exception, since nobody
// differs on what that is: it is drawn, and the checks report the gap.
func (d *draft) readSpiral(e *element) error {
	length, err := d.statedLength(e)
	if err != nil || length == 0 {
		return err
	}
	start, end, endsErr := d.ends(e)
	side, sideErr := sideOf(e)
	first, firstErr := d.curvature(e, "radiusStart")
	last, lastErr := d.curvature(e, "radiusEnd")
	if err := cmp.Or(endsErr, sideErr, firstErr, lastErr); err != nil {
		return err
	}
	kinds := spiralKinds[e.word("spiType")]
	if len(kinds) == 0 {
		return e.fault("has the spiType " + brief(e.text("spiType")) + ", which cannot be drawn")
	}
	if math.IsNaN(length) {
		length, err = d.lengthByTurn(e, start, end, first+last)
	}
	if err != nil {
		return err
	}
	var best alignment.PlanSegment
	for i, kind := range kinds {
		s := alignment.PlanSegment{X: start.X, Y: start.Y, StartCurvature: side * first, EndCurvature: side * last}
		s.Segment = d.segmentOf(e, kind, length)
		s.Heading, err = d.headingOfSpiral(e, s, start, end)
		if err != nil {
			return err
		}
		if i == 0 || miss(s, end) < miss(best, end) {
			best = s
		}
	}
	best = d.asNationalCubic(e, best, end)
	gap := miss(best, end)
	if gap > closure && e.word("spiType") != "clothoid" {
		const format = "misses its End by %.3f m as a %s, so its spiType %s means a shape that is not known"
		return e.fault(fmt.Sprintf(format, gap, best.Kind, brief(e.text("spiType"))))
	}
	d.addSegment(best)
	return nil
}

// lengthByTurn returns the length over which the mean of two curvatures makes the turn at a spiral's PI.
func (d *draft) lengthByTurn(e *element, start, end alignment.Vector, sumOfCurvatures float64) (float64, error) {
	pi, err := d.pointIn(e, "PI")
	turn := math.Remainder(headingOf(pi, end)-headingOf(start, pi), 2*math.Pi)
	if err != nil || sumOfCurvatures == 0 || turn == 0 {
		return 0, e.fault("has no length")
	}
	return 2 * math.Abs(turn) / sumOfCurvatures, nil
}

// curvature reads an unsigned radius. Exporters write a straight's as INF, as a huge number, as 0, or not at all.
func (d *draft) curvature(e *element, name string) (float64, error) {
	const straight = 1e12 // metres
	written, _ := strconv.ParseFloat(e.text(name), 64)
	if math.Abs(written*d.metre) > straight || e.word(name) == "1.#inf" {
		return 0, nil
	}
	radius, err := d.lengthOr(e, name, 0)
	if radius == 0 {
		return 0, err
	}
	return 1 / math.Abs(radius), nil
}

// headingOfSpiral is towards the PI, or else that which lays the spiral's chord on the stated one.
func (d *draft) headingOfSpiral(e *element, s alignment.PlanSegment, start, end alignment.Vector) (float64, error) {
	if e.first("PI") != nil {
		pi, err := d.pointIn(e, "PI")
		if pi != start {
			return headingOf(start, pi), err
		}
	}
	unturned, _ := s.End() // one that has no end is reported when it is drawn
	return headingOf(start, end) - headingOf(start, alignment.Vector{X: unturned.X, Y: unturned.Y}), nil
}

// asNationalCubic fits a cubic that misses its End to the tangent there, if it then meets it.
func (d *draft) asNationalCubic(e *element, s alignment.PlanSegment, end alignment.Vector) alignment.PlanSegment {
	const cubicClosure = 0.001 // the cubics in use differ by millimetres
	pi, err := d.pointIn(e, "PI")
	if d.NoRepair || err != nil || miss(s, end) <= cubicClosure {
		return s
	}
	fitted := repair.CubicTo(s, headingOf(pi, end))
	if miss(fitted, end) > min(closure, miss(s, end)/2) {
		return s
	}
	const message = "meets its End only as a cubic parabola fitted to the direction there, as national rules define it; " +
		"pass --no-repair to read it literally"
	d.report(finding.CubicVariant, e, message)
	return fitted
}
