package alignment

// Severity ranks a [Finding].
type Severity string

// The severities.
const (
	Info    Severity = "info"    // worth knowing; the source is sound
	Warning Severity = "warning" // the source contradicts itself, or was not read literally
	Error   Severity = "error"   // something of the source is missing from the output
)

// Finding is one remark on a source. docs/findings.md lists the codes.
type Finding struct {
	Code     string   `json:"code"`
	Severity Severity `json:"severity"`
	Message  string   `json:"message"`

	Alignment *int64   `json:"alignment_entity"` // nil for the file as a whole
	Entity    *int64   `json:"entity"`
	Distance  *float64 `json:"distance_m"`
	Value     *float64 `json:"value"` // the size, in the unit that the code's documentation gives
}
