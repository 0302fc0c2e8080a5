package transforms_test

import (
	"os"
	"testing"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/testdata/design"
	"github.com/chainage/chainage/transforms"
)

func snapshotOf(t *testing.T, options transforms.Options, file *alignment.File) []byte {
	t.Helper()
	data, err := newTransform(t, options).Snapshot(pipeline.Source{Name: "line.ifc"}, file)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func matchesSnapshot(t *testing.T, data []byte, file *alignment.File) {
	t.Helper()
	differ := newTransform(t, transforms.Options{}).Differ()
	if err := differ.AddOldSnapshot(data); err != nil {
		t.Fatal(err)
	}
	differ.AddNew(pipeline.Source{Name: "line.ifc"}, file)
	for _, d := range differ.Differences() {
		isUnchanged(t, d)
		if d.Note != "" {
			t.Error(d.Note)
		}
	}
}

// awkwardFile has what a gob might lose: stated zeros and falsehoods, and shapes behind pointers.
func awkwardFile(t *testing.T) *alignment.File {
	f := design.New("IFC4X3_ADD2")
	added := f.Both(design.Railway())
	f.Referent(added, "STATION", 0, "Station", f.Measure(-300))
	f.Referent(added, "STATION", 300, "Station", f.Measure(700), "IncomingStation", f.Measure(0))
	f.Referent(added, "STATION", 900, "Station", f.Measure(0), "HasIncreasingStation", "IFCBOOLEAN(.F.)")
	f.Map("EPSG:25832", "500000.,5700000.,12.,0.6,0.8,0.9996")
	file := read(t, f.String())
	shapes := polyline(0, 0, 100, 0, 200, 0).Alignments[0]
	shapes.Plan[0].Kind, shapes.Plan[1].Kind = alignment.Clothoid, alignment.Freeform
	shapes.Plan[0].Spiral = &alignment.Spiral{Terms: []float64{0, 1e-5}, From: 20, Reverse: true}
	shapes.Plan[1].Polynomial = &alignment.Polynomial{X: []float64{0, 1}, Y: []float64{0, 0, 0, 1e-6}}
	file.Alignments = append(file.Alignments, shapes)
	return file
}

func TestSnapshotRoundTrip(t *testing.T) {
	file := awkwardFile(t)
	matchesSnapshot(t, snapshotOf(t, transforms.Options{}, file), file)
}

// Caches outlive releases, so the stored snapshot is never written again.
func TestStoredSnapshotIsStillRead(t *testing.T) {
	data, err := os.ReadFile("testdata/snapshot.gob")
	if err != nil {
		t.Fatal(err)
	}
	matchesSnapshot(t, data, awkwardFile(t))
}

func TestDamagedSnapshotIsAnError(t *testing.T) {
	data := snapshotOf(t, transforms.Options{}, awkwardFile(t))
	_, err := newTransform(t, transforms.Options{}).Changes(data[:len(data)/2], data)
	if err == nil {
		t.Error("half a snapshot was read")
	}
}

func TestChangesPlaceEachSnapshotAsItWas(t *testing.T) {
	line := straight(100)
	line.X, line.Y = 500000, 5700000
	before := snapshotOf(t, transforms.Options{InputCRS: "EPSG:25832"}, modelOf(t, line))
	line.X, line.Y = 32500000, 5700000.25
	options := transforms.Options{InputCRS: "EPSG:4647", OutputCRS: "EPSG:25832"}
	tables, err := newTransform(t, options).Changes(before, snapshotOf(t, options, modelOf(t, line)))
	changes := result{&pipeline.Result{Tables: tables}}
	if err != nil || len(changes.rows(feature.Changes)) != 1 {
		t.Fatalf("the changes are %v, %v", tables, err)
	}
	has(t, changes.rows(feature.Changes)[0], map[string]float64{"plan_m": 0.25, "from_m": 0, "to_m": 100})
	start := changes.line(feature.Changes, 0)[0]
	near(t, "x", start[0], 500000, 0.001)
	near(t, "y", start[1], 5700000.25, 0.001)
}
