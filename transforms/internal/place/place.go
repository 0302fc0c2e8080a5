// Package place puts alignments on the map, or says why it cannot.
//
// A [Policy] holds the user's choices, a [Site] what follows from them for one file, and a [Mapping] takes one
// alignment's coordinates to the output. The order is: object placement, the inverse of the world coordinate system,
// scale, rotation and offset of the map conversion, and then one operation from the map CRS to the output CRS.
package place

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"strings"
	"sync"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/transforms/internal/crs"
)

// Policy is how to place all files. It is safe for concurrent use.
type Policy struct {
	// Main describes the main output. It is nil if each file keeps its own CRS.
	Main *feature.CRS

	target       *crs.CRS // nil for "source" and "local"
	vertical     string   // the vertical CRS that the output CRS names, if any
	input        string
	force, guard bool
	described    sync.Map // *crs.CRS to *feature.CRS
}

// Unplaced describes the output for what is kept off the map.
var Unplaced = &feature.CRS{Folder: feature.Unplaced, Name: "local", Unit: 1}

// NewPolicy checks the user's choices. output is a CRS, "source" or "local"; input is a CRS or empty.
func NewPolicy(output, input string, force, guard bool) (*Policy, error) {
	p := &Policy{input: input, force: force, guard: guard}
	if _, err := crs.Parse(input); input != "" && err != nil {
		return nil, fmt.Errorf("the input CRS %s cannot be used: %w", brief(input), err)
	}
	switch strings.ToLower(output) {
	case "source":
	case "local":
		p.Main = &feature.CRS{Name: "local", Unit: 1}
	default:
		named, err := crs.Parse(output)
		if err == nil {
			_, _, err = named.CRS.Degrees(0, 0)
		}
		if err == nil && named.CRS.HasHeight() {
			err = errors.New("it would pass design heights off as ellipsoidal ones, which its 2D form, such as EPSG:4326, does not")
		}
		if err != nil {
			return nil, fmt.Errorf("the output CRS %s cannot be used: %w; give EPSG:n, source or local", brief(output), err)
		}
		p.target, p.vertical, p.Main = named.CRS, named.Vertical, describe(named.CRS, "")
	}
	return p, nil
}

func brief(text string) string {
	if runes := []rune(text); len(runes) > 60 {
		text = string(runes[:60]) + "…"
	}
	return fmt.Sprintf("%q", text)
}

func describe(c *crs.CRS, folder string) *feature.CRS {
	described := &feature.CRS{Folder: folder, Name: c.Name, EPSG: c.Code, Geographic: c.Geographic(), WKT: c.WKT(), PROJJSON: c.PROJJSON()}
	if !c.Geographic() {
		described.Unit = c.Unit.Size
	}
	return described
}

// own describes a CRS as an output of its own. One with no code is known by a hash of its definition.
func (p *Policy) own(c *crs.CRS) *feature.CRS {
	known, ok := p.described.Load(c)
	if !ok {
		folder := fmt.Sprint("epsg-", c.Code)
		if sum := sha256.Sum256([]byte(c.WKT())); c.Code == 0 {
			folder = fmt.Sprintf("crs-%x", sum[:6])
		}
		known, _ = p.described.LoadOrStore(c, describe(c, folder))
	}
	return known.(*feature.CRS)
}

func (p *Policy) local() bool { return p.Main != nil && p.target == nil }

// Site is one file's place on the earth.
type Site struct {
	// SourceCRS and VerticalCRS label the systems that the file is taken to be in, or are empty.
	SourceCRS, VerticalCRS string
	// Findings are about the file as a whole. Placing its alignments may add more.
	Findings []alignment.Finding

	policy  *Policy
	file    *alignment.File
	crs     *crs.CRS
	refusal *alignment.Finding // why nothing of the file can be placed
	toMap   []conversion       // the readings of the map conversion, the likelier first
}

// Site works out where a file is.
func (p *Policy) Site(source pipeline.Source, file *alignment.File) *Site {
	s := &Site{policy: p, file: file}
	s.chooseCRS(source)
	if s.refusal == nil && !p.local() {
		s.readConversion()
	}
	return s
}

const crsRemedy = "give it one with --input-crs, --crs-map or a .prj file of the same name"

// chooseCRS takes the file's own CRS, or else the user's. Forcing turns the order round.
func (s *Site) chooseCRS(source pipeline.Source) {
	var own crs.Named
	var failure error
	if name := s.file.Georeference.CRS; name != nil {
		own, failure = crs.Resolve(*name)
	}
	s.VerticalCRS = own.Vertical

	type offer struct{ text, origin string }
	offers := []offer{{source.SidecarCRS, "its .prj file"}, {source.AssignedCRS, "the CRS map"}, {s.policy.input, "the input CRS"}}
	if s.policy.force {
		offers = append(offers[1:], offers[0])
	} else if own.CRS != nil && (!own.CRS.Geographic() || s.isAngular()) {
		offers = nil
	}
	for _, o := range offers {
		if o.text == "" {
			continue
		}
		given, err := crs.Parse(o.text)
		if err != nil {
			s.refuse(alignment.Warning, fmt.Sprintf("the CRS in %s cannot be used: %v; correct it there", o.origin, err))
			return
		}
		if own.CRS = given.CRS; given.Vertical != "" && (s.policy.force || s.VerticalCRS == "") {
			s.VerticalCRS = given.Vertical
		}
		break
	}

	switch name := s.file.Georeference.CRS; {
	case own.CRS != nil:
		s.crs, s.SourceCRS = own.CRS, own.CRS.Label()
	case name == nil || errors.Is(failure, crs.ErrUnnamed) && strings.TrimSpace(name.Name) == "":
		s.refuse(alignment.Info, "the file names no CRS; "+crsRemedy)
	default:
		s.refuse(alignment.Warning, fmt.Sprintf("the file's CRS %s cannot be used: %v; %s", brief(name.Name), failure, crsRemedy))
	}
	if fault := s.file.Georeference.Fault; fault != "" {
		s.refuse(alignment.Warning, "the file's georeference cannot be read: "+fault)
	}
}

func (s *Site) isAngular() bool {
	c := s.file.Georeference.Conversion
	return c != nil && c.Angular
}

func (s *Site) refuse(severity alignment.Severity, message string) {
	s.refusal = &alignment.Finding{Code: "no-crs", Severity: severity, Message: message}
	if name := s.file.Georeference.CRS; name != nil && name.Entity != 0 {
		s.refusal.Entity = new(name.Entity)
	}
}

// note adds a finding about the file, once.
func (s *Site) note(f alignment.Finding) {
	for _, noted := range s.Findings {
		if noted.Code == f.Code && noted.Message == f.Message {
			return
		}
	}
	s.Findings = append(s.Findings, f)
}
