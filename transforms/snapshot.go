package transforms

import (
	"bytes"
	"encoding/gob"
	"errors"
	"fmt"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/transforms/internal/atlas"
	"github.com/chainage/chainage/transforms/internal/place"
)

var _ pipeline.Comparer = (*Transform)(nil)

// A snapshot is a file's geometry, and all that decided its place. It is stored as a gob, which finds fields by name.
type snapshot struct {
	Source  pipeline.Source
	Options Options
	File    *alignment.File
	// Stated has for each referent in turn which of its optional values it has, since a gob drops those that are zero.
	Stated []stated
}

type stated struct{ Station, IncomingStation, Increasing bool }

// Snapshot returns what [Transform.Changes] takes.
func (t *Transform) Snapshot(source pipeline.Source, file *alignment.File) ([]byte, error) {
	s := snapshot{Source: source, Options: t.options, File: geometryOf(file)}
	for _, a := range s.File.Alignments {
		for _, r := range a.Referents {
			s.Stated = append(s.Stated, stated{r.Station != nil, r.IncomingStation != nil, r.Increasing != nil})
		}
	}
	var data bytes.Buffer
	err := gob.NewEncoder(&data).Encode(s)
	return data.Bytes(), err
}

// geometryOf returns a file without what a comparison does not look at.
func geometryOf(file *alignment.File) *alignment.File {
	bare := &alignment.File{LengthUnit: file.LengthUnit, AngleUnit: file.AngleUnit, Georeference: file.Georeference}
	for _, a := range file.Alignments {
		copied := layoutsOf(a)
		for _, r := range a.Referents {
			r.Properties, r.Cached = "", nil
			if r.Curve != nil {
				r.Curve = layoutsOf(r.Curve)
			}
			if !r.Passive {
				copied.Referents = append(copied.Referents, r)
			}
		}
		bare.Alignments = append(bare.Alignments, copied)
	}
	return bare
}

func layoutsOf(a *alignment.Alignment) *alignment.Alignment {
	copied := *a
	copied.Properties, copied.SegmentProperties = "", nil
	copied.Referents, copied.Products, copied.Restated = nil, nil, nil
	return &copied
}

// Changes returns the stretches in which two snapshots of a source differ. Each is placed as it was when it was taken.
func (t *Transform) Changes(before, after []byte) ([]*feature.Table, error) {
	d := t.Differ()
	for side, data := range [...][]byte{older: before, newer: after} {
		if len(data) == 0 {
			continue
		}
		if err := d.addSnapshot(side, data); err != nil {
			return nil, err
		}
	}
	return ChangeTables(d.Differences()), nil
}

func (d *Differ) addSnapshot(side int, data []byte) error {
	s, err := readSnapshot(data)
	if err != nil {
		return fmt.Errorf("the cache's copy cannot be read: %w", err)
	}
	policy, err := d.transform.policyOf(s.Options)
	if err != nil {
		return err
	}
	d.add(side, policy, s.Source, s.File)
	return nil
}

var errIncomplete = errors.New("it is incomplete")

func readSnapshot(data []byte) (s snapshot, err error) {
	if err := gob.NewDecoder(bytes.NewReader(data)).Decode(&s); err != nil {
		return s, err
	}
	if s.File == nil {
		return s, errIncomplete
	}
	left := s.Stated
	for _, a := range s.File.Alignments {
		if len(left) < len(a.Referents) {
			return s, errIncomplete
		}
		for i := range a.Referents {
			r := &a.Referents[i]
			restore(&r.Station, left[0].Station)
			restore(&r.IncomingStation, left[0].IncomingStation)
			restore(&r.Increasing, left[0].Increasing)
			left = left[1:]
		}
	}
	return s, nil
}

func restore[T float64 | bool](value **T, isStated bool) {
	if isStated && *value == nil {
		*value = new(T)
	}
}

// policyOf returns the policy that places as some earlier options did, in the transform's own output.
func (t *Transform) policyOf(earlier Options) (policy *place.Policy, err error) {
	choices := earlier.choices()
	choices.OutputCRS, choices.Grids = t.policy.OutputCRS, t.policy.Grids
	if earlier.Region == t.options.Region {
		choices.Region = t.policy.Region
	} else if earlier.Region != "" {
		choices.Region, err = atlas.ParseRegion(earlier.Region)
	}
	if err != nil || choices == t.policy.Choices {
		return t.policy, err
	}
	return place.NewPolicy(choices)
}
