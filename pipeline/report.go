package pipeline

import (
	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/internal/publish"
)

// Report describes a run. It is published last, as report.json, and marks the output as complete.
type Report struct {
	Version int     `json:"version"`
	Summary Summary `json:"summary"`
	// Losses and Removed compare the run with the one before, by its report or else by the cache.
	Losses  []Loss       `json:"losses"`
	Removed []string     `json:"removed"`
	Outputs []Output     `json:"outputs"`
	Files   []FileReport `json:"files"`
}

// Summary holds the totals of a run.
type Summary struct {
	// Files is the number of sources; the next five divide them by status.
	Files     int `json:"files"`
	Converted int `json:"converted"`
	Unplaced  int `json:"unplaced"`
	Partial   int `json:"partial"`
	Empty     int `json:"empty"`
	Failed    int `json:"failed"`

	Alignments         int `json:"alignments"`
	UnplacedAlignments int `json:"unplaced_alignments"`
	Warnings           int `json:"warnings"`
	Errors             int `json:"errors"`

	Cache   *CacheCounts `json:"cache,omitempty"`
	Seconds float64      `json:"seconds"`
}

// CacheCounts compares the sources with those that the cache knew.
type CacheCounts struct {
	Added     int `json:"added"`
	Changed   int `json:"changed"`
	Removed   int `json:"removed"`
	Unchanged int `json:"unchanged"`
}

// Output is one published file.
type Output struct {
	Path   string `json:"path"` // below the output folder, with "/"
	Bytes  int64  `json:"bytes"`
	SHA256 string `json:"sha256"`
	// A part of a partitioned output also names its source, and the CRS that the output then had.
	Source string `json:"source,omitempty"`
	CRS    string `json:"crs,omitempty"`
	// Extra names the columns that a part has beyond those of its layer.
	Extra string `json:"extra_columns,omitempty"`
}

// Status is the outcome for one source.
type Status string

// The statuses.
const (
	Converted Status = "converted"
	Unplaced  Status = "unplaced" // read, but not all on the map
	Partial   Status = "partial"  // some alignment could not be read
	Empty     Status = "empty"    // no alignment with geometry
	Failed    Status = "failed"
)

// FileReport describes one source.
type FileReport struct {
	Source string `json:"source"`
	Status Status `json:"status"`
	Error  string `json:"error"` // empty unless the status is Partial or Failed
	Schema string `json:"schema"`

	// Alignments counts those written, on the map or not. Unplaced counts those of them that are not, and
	// Unread those that are missing.
	Alignments int `json:"alignments"`
	Unplaced   int `json:"unplaced"`
	Unread     int `json:"unread"`
	// Reason says why the first unplaced alignment is.
	Reason string `json:"unplaced_reason,omitempty"`
	// Cause is the kind of that reason: "local", "missing-crs", "unusable-crs", "wrong-crs" or "other".
	Cause string `json:"unplaced_cause,omitempty"`
	// Countries names those in which its alignments landed, by outlines that may be a few kilometres off.
	Countries []string `json:"countries,omitempty"`

	// Kept says that the source's rows are those of an earlier run, and StaleSince when they were first kept, in UTC.
	Kept       bool   `json:"kept_last_good,omitempty"`
	StaleSince string `json:"stale_since,omitempty"`

	Findings []alignment.Finding `json:"findings"`
}

// settle derives the status from the counts.
func (f *FileReport) settle() {
	switch {
	case f.Unread > 0 && f.Alignments == 0:
		f.Status = Failed
	case f.Unread > 0:
		f.Status = Partial
	case f.Alignments == 0:
		f.Status = Empty
	case f.Unplaced > 0:
		f.Status = Unplaced
	default:
		f.Status = Converted
	}
	if f.Unread == 0 || f.Error != "" {
		return
	}
	for _, finding := range f.Findings {
		if finding.Severity == alignment.Error {
			f.Error = f.Source + ": " + finding.Message
			return
		}
	}
}

func newReport(files []FileReport) *Report {
	r := &Report{Version: publish.Version, Outputs: []Output{}, Files: append([]FileReport{}, files...)}
	for _, file := range files {
		r.Summary.add(file)
	}
	return r
}

func (s *Summary) add(file FileReport) {
	s.Files++
	switch file.Status {
	case Converted:
		s.Converted++
	case Unplaced:
		s.Unplaced++
	case Partial:
		s.Partial++
	case Empty:
		s.Empty++
	case Failed:
		s.Failed++
	}
	s.Alignments += file.Alignments
	s.UnplacedAlignments += file.Unplaced
	for _, finding := range file.Findings {
		switch finding.Severity {
		case alignment.Warning:
			s.Warnings++
		case alignment.Error:
			s.Errors++
		}
	}
}
