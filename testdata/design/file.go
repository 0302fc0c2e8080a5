package design

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Ref is an entity's number.
type Ref int64

func (r Ref) String() string { return "#" + strconv.FormatInt(int64(r), 10) }

// List writes references as a STEP list.
func List(refs ...Ref) string {
	texts := make([]string, len(refs))
	for i, ref := range refs {
		texts[i] = ref.String()
	}
	return "(" + strings.Join(texts, ",") + ")"
}

// Real writes a number as STEP does, to twelve decimals.
func Real(value float64) string {
	return strings.TrimRight(strconv.FormatFloat(value+0, 'f', 12, 64), "0")
}

// File is a STEP file in the making.
type File struct {
	// Context and Project are made by New.
	Context, Project Ref
	// Faults are the mistakes to make in the alignments that are added.
	Faults Faults

	schema string
	unit   float64
	lines  []string
}

// Faults are the known mistakes of exporters.
type Faults struct {
	AngleFactor                   float64 // directions are multiplied by it; 0 means 1
	InvertRadii, UnsignedRadii    bool
	InvertConvex, HundredthRadius bool
	RampsConstant, Millimetres    bool
	Origin                        float64 // profile and cant distances count from this start station
}

// New starts a file in metres and radians.
func New(schema string) *File { return NewIn(schema, "", 1) }

// NewIn starts a file in a length unit of some name and size.
func NewIn(schema, unitName string, size float64) *File {
	f := &File{schema: schema, unit: size}
	length := f.Unit(unitName, size)
	angle := f.Add("IFCSIUNIT(*,.PLANEANGLEUNIT.,$,.RADIAN.)")
	units := f.Add("IFCUNITASSIGNMENT(%s)", List(length, angle))
	origin := f.Add("IFCCARTESIANPOINT((0.,0.,0.))")
	world := f.Add("IFCAXIS2PLACEMENT3D(%v,$,$)", origin)
	f.Context = f.Add("IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-05,%v,$)", world)
	f.Project = f.Rooted("IFCPROJECT", "'Project',$,$,$,$,(%v),%v", f.Context, units)
	return f
}

// Unit adds a length unit. With no name it is the metre.
func (f *File) Unit(name string, size float64) Ref {
	metre := f.Add("IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.)")
	if name == "" {
		return metre
	}
	factor := f.Add("IFCMEASUREWITHUNIT(IFCLENGTHMEASURE(%v),%v)", size, metre)
	dimensions := f.Add("IFCDIMENSIONALEXPONENTS(1,0,0,0,0,0,0)")
	return f.Add("IFCCONVERSIONBASEDUNIT(%v,.LENGTHUNIT.,'%s',%v)", dimensions, name, factor)
}

// Add appends an entity.
func (f *File) Add(format string, values ...any) Ref {
	f.lines = append(f.lines, fmt.Sprintf(format, values...))
	return Ref(len(f.lines))
}

// Rooted appends an entity that begins with a GlobalId and an OwnerHistory.
func (f *File) Rooted(kind, format string, values ...any) Ref {
	number := len(f.lines) + 1
	attributes := fmt.Sprintf(format, values...)
	return f.Add("%s('2Vq7hL0cX3xOzT%08d',$,%s)", kind, number, attributes)
}

// L writes a length in the file's unit.
func (f *File) L(metres float64) string { return Real(metres / f.unit) }

// Point adds a point of two or three coordinates, given in metres.
func (f *File) Point(coordinates ...float64) Ref {
	texts := make([]string, len(coordinates))
	for i, c := range coordinates {
		texts[i] = f.L(c)
	}
	return f.Add("IFCCARTESIANPOINT((%s))", strings.Join(texts, ","))
}

// Placement2D adds a place and a heading.
func (f *File) Placement2D(x, y, heading float64) Ref {
	point := f.Point(x, y)
	direction := f.Add("IFCDIRECTION((%s,%s))", Real(math.Cos(heading)), Real(math.Sin(heading)))
	return f.Add("IFCAXIS2PLACEMENT2D(%v,%v)", point, direction)
}

// Nest adds an IfcRelNests.
func (f *File) Nest(parent Ref, children ...Ref) {
	f.Rooted("IFCRELNESTS", "$,$,%v,%s", parent, List(children...))
}

// Properties gives an object a property set. Names and STEP values alternate.
func (f *File) Properties(object Ref, set string, namesAndValues ...string) {
	var properties []Ref
	for i := 0; i < len(namesAndValues); i += 2 {
		name, value := namesAndValues[i], namesAndValues[i+1]
		property := f.Add("IFCPROPERTYSINGLEVALUE('%s',$,%s,$)", name, value)
		properties = append(properties, property)
	}
	definition := f.Rooted("IFCPROPERTYSET", "'%s',$,%s", set, List(properties...))
	f.Rooted("IFCRELDEFINESBYPROPERTIES", "$,$,(%v),%v", object, definition)
}

// Map names the CRS, and adds a map conversion with the attributes from Eastings on.
func (f *File) Map(name, conversion string) {
	target := f.Add("IFCPROJECTEDCRS('%s',$,$,$,$,$,$)", name)
	f.Add("IFCMAPCONVERSION(%v,%v,%s)", f.Context, target, conversion)
}

// header is the format of all that comes before the entities. It takes the schema.
const header = `ISO-10303-21;
HEADER;
FILE_DESCRIPTION(('ViewDefinition [Alignment-basedView]'),'2;1');
FILE_NAME('','2026-01-15T09:00:00',(''),(''),'','chainage test data','');
FILE_SCHEMA(('%s'));
ENDSEC;
DATA;
`

func (f *File) String() string {
	var text strings.Builder
	fmt.Fprintf(&text, header, f.schema)
	for i, line := range f.lines {
		fmt.Fprintf(&text, "#%d=%s;\n", i+1, line)
	}
	return text.String() + "ENDSEC;\nEND-ISO-10303-21;\n"
}
