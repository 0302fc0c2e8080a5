package georef

import (
	"io"
	"math"
	"strings"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/readers/internal/ifc/graph"
	"github.com/chainage/chainage/readers/internal/schema"
	"github.com/chainage/chainage/readers/internal/step"
)

// Clues collects what may hint at a file's place, apart from its georeference. It reads the whole text once more.
func Clues(g *graph.Graph, text io.Reader) (*alignment.Clues, error) {
	const (
		room      = 256 << 10 // bytes of texts that name no code
		roomInAll = 1 << 20
		shortest  = 3
	)
	clues := &alignment.Clues{}
	g.Attempt(func() { clues.Site = siteOf(g) })
	seen := map[string]bool{}
	size := 0
	err := step.EachText(text, func(text string) {
		if len(text) < shortest || isGlobalID(text) || seen[text] || size > roomInAll {
			return
		}
		if size < room || strings.Contains(strings.ToUpper(text), "EPSG") {
			seen[text] = true
			size += len(text)
			clues.Texts = append(clues.Texts, text)
		}
	})
	return clues, err
}

func isGlobalID(text string) bool {
	const length = 22
	return len(text) == length && text[0] >= '0' && text[0] <= '3' && !strings.ContainsAny(text, " :./-")
}

// siteOf returns the longitude and the latitude of the first site of the project that has them, or nil.
func siteOf(g *graph.Graph) *alignment.Vector {
	for _, project := range g.File.OfType("IFCPROJECT") {
		_, parts := g.Children(project)
		for _, id := range parts {
			site := g.Node(id)
			if !site.Is("IFCSITE") {
				continue
			}
			site = site.As(schema.Site)
			lon := degreesOf(site.Value(schema.RefLongitude))
			lat := degreesOf(site.Value(schema.RefLatitude))
			if lon != 0 || lat != 0 {
				return &alignment.Vector{X: lon, Y: lat}
			}
		}
	}
	return nil
}

// degreesOf reads degrees, minutes and seconds. All should have the sign, but often only the first has.
func degreesOf(angle step.Value) (degrees float64) {
	sign := 1.0
	for i, share := range []float64{1, 1.0 / 60, 1.0 / 3600} {
		part := angle.At(i).Number()
		degrees += math.Abs(part) * share
		if part < 0 {
			sign = -1
		}
	}
	return sign * degrees
}
