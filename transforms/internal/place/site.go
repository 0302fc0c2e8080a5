package place

import (
	"errors"
	"fmt"
	"strings"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/finding"
	"github.com/chainage/chainage/transforms/internal/crs"
)

// Site is one file's place on the earth.
type Site struct {
	// SourceCRS and VerticalCRS label the systems that the file is taken to be in, or are empty.
	SourceCRS, VerticalCRS string
	// Findings are about the file as a whole. Placing its alignments may add more.
	Findings []alignment.Finding
	// SwapsAxes says that the site mirrors what it places, and so wants alignments that are [Mirrored].
	SwapsAxes bool

	policy       *Policy
	file         *alignment.File
	crs          *crs.CRS
	area         crs.Area           // of the CRS as it was named
	refusal      *alignment.Finding // why nothing of the file can be placed
	toMap        []conversion       // the readings of the map conversion, the likelier first
	hasWorld     bool               // a world file was tried
	isControlled bool               // the one reading is that of control points
}

func (p *Policy) siteBy(a attempt, file *alignment.File) *Site {
	s := &Site{policy: p, file: file}
	s.chooseCRS(a)
	fault := file.Georeference.Fault
	s.hasWorld = a.world.text != ""
	switch {
	case fault != "" && !s.hasWorld:
		s.refuse("the file's georeference cannot be read: " + fault + "; " + controlRemedy)
	case s.refusal != nil || p.local():
	case s.hasWorld:
		s.SwapsAxes = a.swapsAxes
		s.readControlPoints(a.world)
	default:
		s.readConversion()
		s.SwapsAxes = a.swapsAxes
	}
	if s.SwapsAxes && !s.hasWorld {
		for i, reading := range s.toMap {
			s.toMap[i] = reading.swapped()
		}
	}
	return s
}

// chooseCRS takes the file's own CRS, or else the user's. Overriding turns the order round.
func (s *Site) chooseCRS(a attempt) {
	g := s.file.Georeference
	var chosen crs.Named
	var failure error
	if g.CRS != nil {
		chosen, failure = crs.Resolve(*g.CRS)
	}
	s.VerticalCRS = chosen.Vertical

	isUsable := chosen.CRS != nil && (!chosen.CRS.Geographic() || s.isAngular())
	if a.crs.text != "" && (a.overrides || !isUsable) {
		chosen, failure = crs.Parse(a.crs.text)
		if failure != nil {
			s.refuse(fmt.Sprintf("the CRS in %s cannot be used: %v; correct it there", a.crs.origin, failure))
			return
		}
		if chosen.Vertical != "" && (a.overrides || s.VerticalCRS == "") {
			s.VerticalCRS = chosen.Vertical
		}
	}

	switch {
	case chosen.CRS != nil:
		s.crs, s.area = chosen.CRS, chosen.Area
		s.SourceCRS = chosen.CRS.Label()
	case a.world.text != "":
		s.refuse(a.world.origin + " has no CRS to go with it; name that of its points in a .prj file of the same name")
	default:
		s.refuseName(g.CRS, failure)
	}
}

func (s *Site) isAngular() bool {
	c := s.file.Georeference.Conversion
	return c != nil && c.Angular
}

// refuseName keeps a file off the map because it names no CRS, or one that failed to resolve.
func (s *Site) refuseName(name *alignment.CRSName, failure error) {
	namesNone := name == nil || (errors.Is(failure, crs.ErrUnnamed) && strings.TrimSpace(name.Name) == "")
	crsRemedy := askCRS
	start, found := StartOf(s.file)
	if found && IsLocal(InMetres(s.file, start)) {
		crsRemedy = "its coordinates are local, as `chainage crs` shows, so " + controlRemedy
	}
	if namesNone {
		s.refuse("the file names no CRS" + s.hint() + "; " + crsRemedy)
		s.refusal.Severity = alignment.Info
		return
	}
	s.refuse(fmt.Sprintf("the file's CRS %s cannot be used: %v; %s", brief(name.Name), failure, crsRemedy))
}

// hint offers the CRS that a text outside the file's georeference names, if one does.
func (s *Site) hint() string {
	named, err := crs.Parse(s.file.Georeference.Hint)
	if err != nil || named.CRS.Geographic() {
		return ""
	}
	return fmt.Sprintf(", though its context mentions %s", named.CRS)
}

// refuse keeps the whole file off the map.
func (s *Site) refuse(message string) {
	var entity int64
	if name := s.file.Georeference.CRS; name != nil {
		entity = name.Entity
	}
	s.refusal = new(finding.NoCRS.On(0, entity, message))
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
