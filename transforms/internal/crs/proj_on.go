//go:build proj

package crs

import (
	"cmp"
	"math"
	"strings"
	"sync"

	"github.com/twpayne/go-proj/v11"
)

const hasPROJ = true

var (
	// choosing keeps a conversion and the question of which operation it used together.
	choosing sync.Mutex
	context  = sync.OnceValue(func() *proj.Context {
		c := proj.NewContext()
		c.SetLogLevel(proj.LogLevelNone)
		return c
	})
	candidates memo[[2]string, *proj.PJ]
)

func (c *CRS) definition() string {
	if c.Code != 0 {
		return c.Label()
	}
	return cmp.Or(c.wkt, c.WKT())
}

// external returns the operation that PROJ chooses at one of the points and that works at all of them, or nil. One that
// ignores the difference between the datums counts only if ballpark is set.
func external(from, to *CRS, points []Point, ballpark bool) *Operation {
	choosing.Lock()
	defer choosing.Unlock()
	all := candidatesBetween(from.definition(), to.definition())
	if all == nil {
		return nil
	}
	mayIgnoreDatums := ballpark || from.datum.geocentric && to.datum.geocentric
	for _, p := range []Point{points[0], points[len(points)-1]} {
		anchor, err := all.Forward(proj.NewCoord(p.X, p.Y, 0, math.Inf(1)))
		if err != nil {
			continue
		}
		chosen, err := all.GetLastUsedOperation()
		if err != nil {
			continue
		}
		if chosen.HasBallparkTransformation() && !mayIgnoreDatums {
			continue
		}
		op := operationOf(chosen, to, anchor.X())
		if worksAt(op, points) {
			return op
		}
	}
	return nil
}

// candidatesBetween returns all that PROJ has between two definitions, with east before north, or nil.
func candidatesBetween(from, to string) *proj.PJ {
	return candidates.get([2]string{from, to}, func() *proj.PJ {
		pj, err := context().NewCRSToCRS(from, to, nil)
		if err != nil {
			return nil
		}
		pj, err = pj.NormalizeForVisualization()
		if err != nil {
			return nil
		}
		return pj
	})
}

func operationOf(pj *proj.PJ, to *CRS, anchor float64) *Operation {
	info := pj.Info()
	op := &Operation{
		Shift:    info.Description,
		Accuracy: info.Accuracy,
		usesGrid: strings.Contains(info.Definition, "gridshift"),
	}
	if info.Accuracy < 0 {
		op.Accuracy = math.NaN()
	}
	op.Apply = func(x, y float64) (float64, float64) {
		out, err := pj.Forward(proj.NewCoord(x, y, 0, math.Inf(1)))
		if err != nil {
			return math.NaN(), math.NaN()
		}
		if to.Geographic() {
			fullTurn := 2 * math.Pi / to.Unit.Size
			return anchor + math.Remainder(out.X()-anchor, fullTurn), out.Y()
		}
		return out.X(), out.Y()
	}
	return op
}

func worksAt(op *Operation, points []Point) bool {
	for _, p := range points {
		x, y := op.Apply(p.X, p.Y)
		isFinite := math.Abs(x)+math.Abs(y) < math.MaxFloat64 // false for NaN too
		if !isFinite {
			return false
		}
	}
	return true
}
