// Package landxml maps the alignments of LandXML 1.0 to 2.0 and of InfraModel to the one model.
//
// It keeps the few elements that alignments need as a tree, and passes over the rest unparsed. Points are written
// northing first. Directions come in three conventions that no file declares, so every heading is taken from points.
package landxml

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/finding"
	"github.com/chainage/chainage/readers/internal/repair"
)

// Options are the choices that reading leaves to the user.
type Options struct {
	NoRepair         bool
	RailHeadDistance float64 // for cant that states no gauge
	AllProperties    bool    // of segments and referents too
	Clues            bool
	IsUnicode        bool // the text has been decoded, whatever it declares
}

// A reader maps one document.
type reader struct {
	Options
	file       *alignment.File
	metre      float64 // in the unit of length
	isImperial bool
	points     map[string]*element // the CgPoints that are referred to, by name
}

// Read maps a document. A fault in one alignment is a finding; an error means that the file as a whole is unusable.
func Read(ctx context.Context, text *io.SectionReader, options Options) (*alignment.File, error) {
	d, err := parse(ctx, text, options.IsUnicode)
	if err != nil {
		return nil, err
	}
	r := &reader{Options: options, file: &alignment.File{Origins: map[int64]string{}}, points: d.points}
	var alignments []*element
	for _, group := range d.root.all("Alignments") {
		alignments = append(alignments, group.all("Alignment")...)
	}
	r.readHeader(d.root)
	if len(alignments) == 0 {
		r.reportNoAlignment(d.passedOver)
		return r.file, nil
	}
	if err := r.readUnits(d.root); err != nil {
		return nil, err
	}
	r.readCoordinateSystem(d.root)
	for _, e := range alignments {
		r.add(e)
	}
	if options.Clues {
		r.file.Clues = cluesOf(d.root, alignments)
	}
	return r.file, nil
}

func (r *reader) reportNoAlignment(passedOver []string) {
	message := "the file has no <Alignment>"
	if len(passedOver) > 0 {
		message += ", only " + strings.Join(passedOver, ", ") + ", which are not read"
	}
	f := finding.NoGeometry.New(message + "; export it with its alignments, if it should have any")
	f.Severity = alignment.Info
	r.file.Findings = append(r.file.Findings, f)
}

// A fault is why an element cannot be read.
type fault struct {
	*element
	cause string
}

func (f fault) Error() string { return f.origin() + " " + f.cause }

func (e *element) fault(cause string) error { return fault{e, cause} }

var errNoGeometry = errors.New("no geometry")

// A draft is an alignment that is being read.
type draft struct {
	*reader
	*alignment.Alignment
	findings []alignment.Finding
}

func (r *reader) add(e *element) {
	d := &draft{reader: r, Alignment: &alignment.Alignment{Description: e.text("desc"), Properties: propertiesOf(e)}}
	d.Identity = alignment.Identity{Entity: r.entityOf(e), Name: e.text("name")}
	err := d.read(e)
	broken, _ := errors.AsType[fault](err)
	switch {
	case err == nil:
		r.file.Alignments = append(r.file.Alignments, d.Alignment)
	case errors.Is(err, errNoGeometry):
		const format = "alignment #%d has no line, curve or spiral with a start; export it with its geometry"
		d.findings = []alignment.Finding{finding.NoGeometry.On(d.Entity, d.Entity, fmt.Sprintf(format, d.Entity))}
	default:
		r.file.Unread++
		const format = "alignment #%d was not read: %v; correct it, or export the file again"
		entity := d.Entity
		if broken.element != nil && broken.isInAlignments { // a CgPoint has no number
			entity = r.entityOf(broken.element)
		}
		d.findings = []alignment.Finding{finding.BadEntity.On(d.Entity, entity, fmt.Sprintf(format, d.Entity, err))}
	}
	r.file.Findings = append(r.file.Findings, d.findings...)
}

func (d *draft) read(e *element) (err error) {
	d.StartStation, err = d.lengthOr(e, "staStart", 0)
	if err != nil {
		return err
	}
	for _, step := range []func(*element) error{d.readPlan, d.readEquations, d.readProfile, d.readCant} {
		if err := step(e); err != nil {
			return err
		}
	}
	if !d.NoRepair {
		d.findings = append(d.findings, repair.FromZero(repair.Draft{Alignment: d.Alignment})...)
	}
	return nil
}

// entityOf returns an element's number, and notes where it stands for the messages that name it.
func (r *reader) entityOf(e *element) int64 {
	r.file.Origins[e.number] = e.origin()
	return e.number
}

// report adds a finding on an element of the alignment. The message goes on from the element's number.
func (d *draft) report(kind *finding.Kind, e *element, message string) *alignment.Finding {
	entity := d.entityOf(e)
	d.findings = append(d.findings, kind.On(d.Entity, entity, fmt.Sprintf("#%d %s", entity, message)))
	return &d.findings[len(d.findings)-1]
}

// segmentOf begins a segment of any layout.
func (d *draft) segmentOf(e *element, kind alignment.Kind, length float64) alignment.Segment {
	s := alignment.Segment{Entity: d.entityOf(e), Kind: kind, Length: length}
	if !d.AllProperties || e.first("Feature") == nil {
		return s
	}
	if d.SegmentProperties == nil {
		d.SegmentProperties = map[int64]string{}
	}
	d.SegmentProperties[s.Entity] = propertiesOf(e)
	return s
}
