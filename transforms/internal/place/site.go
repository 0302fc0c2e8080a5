package place

import (
	"errors"
	"fmt"
	"strings"

	"github.com/chainage/chainage/pipeline"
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
	g := s.file.Georeference
	var own crs.Named
	var failure error
	if g.CRS != nil {
		own, failure = crs.Resolve(*g.CRS)
	}
	s.VerticalCRS = own.Vertical

	chosen := own.CRS
	isUsable := own.CRS != nil && (!own.CRS.Geographic() || s.isAngular())
	offered, isOffered := s.policy.firstOffer(source)
	if isOffered && (s.policy.force || !isUsable) {
		given, err := crs.Parse(offered.text)
		if err != nil {
			s.refuse(fmt.Sprintf("the CRS in %s cannot be used: %v; correct it there", offered.origin, err))
			return
		}
		chosen = given.CRS
		if given.Vertical != "" && (s.policy.force || s.VerticalCRS == "") {
			s.VerticalCRS = given.Vertical
		}
	}

	if chosen == nil {
		s.refuseName(g.CRS, failure)
	} else {
		s.crs = chosen
		s.SourceCRS = chosen.Label()
	}
	if g.Fault != "" {
		s.refuse("the file's georeference cannot be read: " + g.Fault)
	}
}

// An offer is a CRS that the user gives for a file, and where it was given.
type offer struct{ text, origin string }

// firstOffer returns the user's CRS for a source, if there is one. Forcing puts the .prj file last.
func (p *Policy) firstOffer(source pipeline.Source) (offer, bool) {
	sidecar := offer{text: source.SidecarCRS, origin: "its .prj file"}
	assigned := offer{text: source.AssignedCRS, origin: "the CRS map"}
	input := offer{text: p.input, origin: "the input CRS"}
	offers := []offer{sidecar, assigned, input}
	if p.force {
		offers = []offer{assigned, input, sidecar}
	}
	for _, o := range offers {
		if o.text != "" {
			return o, true
		}
	}
	return offer{}, false
}

func (s *Site) isAngular() bool {
	c := s.file.Georeference.Conversion
	return c != nil && c.Angular
}

// refuseName keeps a file off the map because it names no CRS, or one that failed to resolve.
func (s *Site) refuseName(name *alignment.CRSName, failure error) {
	namesNone := name == nil || (errors.Is(failure, crs.ErrUnnamed) && strings.TrimSpace(name.Name) == "")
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
