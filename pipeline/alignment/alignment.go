package alignment

// File is everything that one source says about its alignments.
type File struct {
	Schema string // as the file declares it; a label, never a basis for decisions
	Tool   string // the authoring tool, if the file names one

	// LengthUnit and AngleUnit are the units that the designer worked in. Values are already converted.
	LengthUnit, AngleUnit Unit

	Georeference Georeference
	Clues        *Clues // nil unless the reader was asked for them
	Alignments   []*Alignment

	// Unread counts the alignments that could not be read. Findings says why, and what else reading found.
	Unread   int
	Findings []Finding
	// Origins says where entities stand, such as "<Curve> at line 12", for a source that does not number them itself.
	Origins map[int64]string
}

// Unit is a named unit and its size in metres or radians.
type Unit struct {
	Name string
	Size float64
}

// Identity names an object of the source. Only Entity is sure to be unique within it.
type Identity struct {
	Entity   int64
	GlobalID string
	Name     string
}

// Alignment is one centre line. Each layout may end in a segment of length 0, which draws nothing and states the end.
type Alignment struct {
	Identity
	Description, Type, Tag string
	Parent                 int64  // the entity of the alignment that this one is part of, or 0
	Properties             string // property sets as a JSON object, or empty

	Plan             []PlanSegment
	Profile          []ProfileSegment
	Cant             []CantSegment
	RailHeadDistance float64 // needed with Cant
	// CantAbovePlan gives the rails heights even with no profile, in local coordinates: their cant above a plan at 0.
	CantAbovePlan bool
	// SegmentProperties holds property sets as JSON objects, by the Entity of their segments. It may be shared.
	SegmentProperties map[int64]string

	// Placement takes the alignment's coordinates to the file's local ones. Nil changes nothing.
	Placement *Frame

	// StartStation is the station at distance 0 unless a referent says otherwise.
	StartStation float64
	Referents    []Referent
	Products     []Product

	// Restated is the geometry as the source gives it a second time, for comparison only, or nil.
	Restated *Alignment
}

// Kind is the shape of a segment.
type Kind string

// The kinds of segment. Each segment type says which of them it takes.
const (
	Line        Kind = "line"
	Arc         Kind = "arc"
	Clothoid    Kind = "clothoid"
	Cubic       Kind = "cubic"        // y = x³/(6RL), measured by arc length
	CubicSpiral Kind = "cubic_spiral" // y = s³/(6RL)
	Helmert     Kind = "helmert"
	Bloss       Kind = "bloss"
	Cosine      Kind = "cosine"
	Sine        Kind = "sine"
	Viennese    Kind = "viennese"
	Freeform    Kind = "freeform" // any other polynomial curve
	Parabola    Kind = "parabola"
	Constant    Kind = "constant"
	Linear      Kind = "linear"

	// BiquadraticParabola has y″ follow Helmert's shape along x, and is measured by arc length.
	BiquadraticParabola Kind = "biquadratic_parabola"
)

// Joint is what the source says of the direction where a segment meets the one before it.
type Joint uint8

// The kinds of joint.
const (
	Unstated   Joint = iota
	Tangential       // the direction must go on unchanged
	Angled           // the direction may change
	Corner           // a vertex of a polyline, where a change is the rule
)

// Segment holds what the segments of all three layouts share.
type Segment struct {
	Entity           int64
	Kind             Kind
	StartTag, EndTag string
	Length           float64 // in plan
	Joint            Joint
}
