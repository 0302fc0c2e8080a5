package landxml

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/finding"
)

func (r *reader) readHeader(root *element) {
	_, inNamespace, _ := strings.Cut(root.text("xmlns"), "LandXML-")
	r.file.Schema = strings.TrimSuffix("LandXML-"+cmp.Or(root.text("version"), inNamespace), "-")
	application := root.first("Application")
	r.file.Tool = strings.TrimSpace(application.text("name") + " " + application.text("version"))
	r.file.LengthUnit = lengthUnits["meter"]
	r.file.AngleUnit = alignment.Unit{Name: "radian", Size: 1}
}

const (
	foot = 0.3048
	inch = foot / 12
)

// lengthUnits has them by their names in lower case.
var lengthUnits = map[string]alignment.Unit{
	"meter":        {Name: "metre", Size: 1},
	"metre":        {Name: "metre", Size: 1},
	"millimeter":   {Name: "millimetre", Size: 0.001},
	"centimeter":   {Name: "centimetre", Size: 0.01},
	"kilometer":    {Name: "kilometre", Size: 1000},
	"foot":         {Name: "foot", Size: foot},
	"feet":         {Name: "foot", Size: foot},
	"intnlfoot":    {Name: "foot", Size: foot},
	"ussurveyfoot": {Name: "US survey foot", Size: 1200.0 / 3937},
	"inch":         {Name: "inch", Size: inch},
	"mile":         {Name: "mile", Size: 5280 * foot},
}

var angleUnits = map[string]alignment.Unit{
	"grads":            {Name: "gradian", Size: math.Pi / 200},
	"decimal degrees":  {Name: "degree", Size: math.Pi / 180},
	"decimal dd.mm.ss": {Name: "degree", Size: math.Pi / 180},
}

func (r *reader) readUnits(root *element) error {
	imperial := root.first("Units").first("Imperial")
	system := cmp.Or(root.first("Units").first("Metric"), imperial)
	r.isImperial = system != nil && system == imperial
	r.file.AngleUnit = cmp.Or(angleUnits[system.word("angularUnit")], r.file.AngleUnit)
	unit, isKnown := lengthUnits[system.word("linearUnit")]
	switch {
	case isKnown:
		r.file.LengthUnit = unit
	case system.text("linearUnit") != "" || r.isImperial:
		cause := fmt.Sprintf("%s has the unknown linearUnit %s", system.origin(), brief(system.text("linearUnit")))
		return &pipeline.InputError{Cause: cause, Remedy: "export it in meter, foot or USSurveyFoot"}
	default:
		r.note(finding.NoUnit, "the file states no linearUnit, so metres are assumed; export it with its <Units>")
	}
	r.metre = r.file.LengthUnit.Size
	const footSlack = 1e-5
	ofHeights, isStated := lengthUnits[system.word("elevationUnit")]
	if isStated && math.Abs(ofHeights.Size/r.metre-1) > footSlack {
		const format = "%s has an elevationUnit, %s, but heights are read in its linearUnit, %s; check them"
		r.note(finding.NotApplied, fmt.Sprintf(format, system.origin(), ofHeights.Name, r.file.LengthUnit.Name))
	}
	return nil
}

// note adds a finding on the file as a whole.
func (r *reader) note(kind *finding.Kind, message string) {
	r.file.Findings = append(r.file.Findings, kind.New(message))
}

// readCoordinateSystem lets the code decide, and else the WKT. A name is only a hint.
func (r *reader) readCoordinateSystem(root *element) {
	system := root.first("CoordinateSystem")
	if system == nil {
		return
	}
	name := &alignment.CRSName{
		VerticalDatum: cmp.Or(system.text("verticalCoordinateSystemName"), system.text("verticalDatum")),
	}
	code := system.text("epsgCode")
	number, err := strconv.Atoi(code)
	switch {
	case number > 0:
		name.Name = "EPSG:" + code
	case err != nil && strings.ContainsAny(code, "123456789"):
		name.Name = code
	default:
		name.WKT = system.text("ogcWktCode")
	}
	r.file.Georeference.CRS = name
	for _, attribute := range []string{"name", "horizontalCoordinateSystemName", "horizontalDatum"} {
		text := system.text(attribute)
		if r.file.Georeference.Hint == "" || strings.Contains(strings.ToUpper(text), "EPSG") {
			r.file.Georeference.Hint = text
		}
	}
	rotation, _ := parseNumber(system.text("rotationAngle"))
	if rotation != 0 {
		const format = "%s has a rotationAngle of %g, which is not applied; check the position"
		r.note(finding.NotApplied, fmt.Sprintf(format, system.origin(), rotation))
	}
}

func cluesOf(root *element, alignments []*element) *alignment.Clues {
	clues := &alignment.Clues{}
	for _, e := range append(alignments, root.children...) {
		for _, attribute := range e.attributes {
			if _, isNumber := parseNumber(attribute.Value); !isNumber {
				clues.Texts = append(clues.Texts, attribute.Value)
			}
		}
	}
	return clues
}
