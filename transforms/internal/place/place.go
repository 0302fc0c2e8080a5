// Package place puts alignments on the map, or says why it cannot.
//
// A [Policy] holds the user's choices, a [Site] what follows from them for one file, and a [Mapping] takes one
// alignment's coordinates to the output. The order is: object placement, the inverse of the world coordinate system,
// scale, rotation and offset of the map conversion, any swap of the axes, and then one operation from the map CRS to
// the output CRS. Control points stand in for the world coordinate system and the map conversion, and follow the swap.
package place

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"strings"
	"sync"

	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/transforms/internal/atlas"
	"github.com/chainage/chainage/transforms/internal/crs"
)

// Choices are what the user says about placing all files.
type Choices struct {
	OutputCRS string // a CRS, "source" or "local"
	InputCRS  string // a CRS, or empty
	Force     bool   // what the user gives overrides the file's own georeference
	SwapAxes  bool
	Unguarded bool          // an alignment is placed even where it cannot be
	Region    *atlas.Region // or nil
	Grids     *crs.Grids    // or nil
}

// Policy is how to place all files. It is safe for concurrent use.
type Policy struct {
	Choices
	// Main describes the main output. It is nil if each file keeps its own CRS.
	Main *feature.CRS

	target    *crs.CRS // nil for "source" and "local"
	vertical  string   // the vertical CRS that the output CRS names, if any
	described sync.Map // *crs.CRS to *feature.CRS
}

// Unplaced describes the output for what is kept off the map.
var Unplaced = &feature.CRS{Folder: feature.Unplaced, Name: "local", Unit: 1}

// NewPolicy checks the user's choices.
func NewPolicy(choices Choices) (*Policy, error) {
	p := &Policy{Choices: choices}
	input, output := choices.InputCRS, choices.OutputCRS
	if input != "" {
		if _, err := crs.Parse(input); err != nil {
			return nil, fmt.Errorf("the input CRS %s cannot be used: %w", brief(input), err)
		}
	}
	switch strings.ToLower(output) {
	case "source":
	case "local":
		p.Main = &feature.CRS{Name: "local", Unit: 1}
	default:
		named, err := parseOutput(output)
		if err != nil {
			const format = "the output CRS %s cannot be used: %w; give EPSG:n, source or local"
			return nil, fmt.Errorf(format, brief(output), err)
		}
		p.target = named.CRS
		p.vertical = named.Vertical
		p.Main = describe(named.CRS, "")
	}
	return p, nil
}

var errEllipsoidal = errors.New(
	"it would pass design heights off as ellipsoidal ones, which its 2D form, such as EPSG:4326, does not")

// parseOutput reads a CRS, and checks that it can serve as the output's.
func parseOutput(text string) (crs.Named, error) {
	named, err := crs.Parse(text)
	if err != nil {
		return crs.Named{}, err
	}
	if _, _, err := named.CRS.Degrees(0, 0); err != nil { // its projection is not built in
		return crs.Named{}, err
	}
	if named.CRS.HasHeight() {
		return crs.Named{}, errEllipsoidal
	}
	return named, nil
}

// brief quotes the beginning of a text that may be a whole definition.
func brief(text string) string {
	const longest = 60
	runes := []rune(text)
	if len(runes) > longest {
		text = string(runes[:longest]) + "…"
	}
	return fmt.Sprintf("%q", text)
}

func describe(c *crs.CRS, folder string) *feature.CRS {
	described := &feature.CRS{
		Folder:     folder,
		Name:       c.Name,
		EPSG:       c.Code,
		Geographic: c.Geographic(),
		WKT:        c.WKT(),
		PROJJSON:   c.PROJJSON(),
	}
	if !c.Geographic() {
		described.Unit = c.Unit.Size
	}
	return described
}

// own describes a CRS as an output of its own.
func (p *Policy) own(c *crs.CRS) *feature.CRS {
	known, ok := p.described.Load(c)
	if !ok {
		described := describe(c, folderOf(c))
		known, _ = p.described.LoadOrStore(c, described)
	}
	return known.(*feature.CRS)
}

// folderOf names the folder of a CRS's own output. One with no code is known by a hash of its definition.
func folderOf(c *crs.CRS) string {
	if c.Code != 0 {
		return fmt.Sprint("epsg-", c.Code)
	}
	sum := sha256.Sum256([]byte(c.WKT()))
	return fmt.Sprintf("crs-%x", sum[:6])
}

func (p *Policy) local() bool { return p.Main != nil && p.target == nil }
