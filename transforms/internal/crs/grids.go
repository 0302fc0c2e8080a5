package crs

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/chainage/chainage/transforms/internal/epsg"
)

// Grids is a folder of NTv2 grids. It is safe for concurrent use, and nil stands for no grids.
type Grids struct {
	shifts   []gridShift
	identity string
	unused   []string
}

// A gridFile is a grid whose nodes are read when they are first needed.
type gridFile struct {
	*ntv2
	name string
	load func() error
}

// A gridShift is a grid in the role of a shift from one datum to another. One grid may have several.
type gridShift struct {
	file           *gridFile
	name           string
	source, target datum
	accuracy       float64 // NaN if none is stated
	listed         bool    // EPSG names the file
}

// OpenGrids reads the headers of the *.gsb files in a folder. At least one must be between datums that are known.
func OpenGrids(dir string) (*Grids, error) {
	const remedy = "give --grids DIR a folder of NTv2 files (*.gsb)"
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, fmt.Errorf("the grids cannot be read: %w; %s", err, remedy)
	}
	g := &Grids{}
	for _, entry := range entries {
		name := entry.Name()
		isGrid := strings.EqualFold(filepath.Ext(name), ".gsb") && !strings.HasPrefix(name, ".") && !entry.IsDir()
		if !isGrid {
			continue
		}
		path := filepath.Join(dir, name)
		if err := g.add(path); err != nil {
			return nil, unusableGrid(path, err)
		}
	}
	if g.identity == "" {
		return nil, fmt.Errorf("%s holds no grid; %s", dir, remedy)
	}
	if len(g.shifts) == 0 {
		const rename = "give each file in --grids DIR the name under which EPSG lists it, such as BETA2007.gsb"
		return nil, fmt.Errorf("no grid in %s is between known datums: %s; %s", dir, strings.Join(g.unused, ", "), rename)
	}
	slices.Reverse(g.shifts) // so that of OSTN02 and OSTN15 the later is tried first
	return g, nil
}

func unusableGrid(path string, cause error) error {
	return fmt.Errorf("the grid %s cannot be used: %w; fetch it again, or take it out of --grids DIR", path, cause)
}

func (g *Grids) add(path string) error {
	info, err := os.Stat(path)
	if err != nil {
		return err
	}
	grid := &gridFile{name: info.Name()}
	err = withFile(path, func(file *os.File) (err error) {
		grid.ntv2, err = readNTv2(file, info.Size())
		return err
	})
	if err != nil {
		return err
	}
	grid.load = sync.OnceValue(func() error {
		if err := withFile(path, func(file *os.File) error { return grid.readNodes(file) }); err != nil {
			return unusableGrid(path, err)
		}
		return nil
	})
	shifts := grid.listedShifts()
	if len(shifts) == 0 {
		shifts = grid.statedShifts()
	}
	if len(shifts) == 0 {
		g.unused = append(g.unused, fmt.Sprintf("%s (from %q to %q)", grid.name, grid.source, grid.target))
	}
	g.shifts = append(g.shifts, shifts...)
	g.identity += fmt.Sprintf("%q %d %d\n", grid.name, info.Size(), info.ModTime().UnixNano())
	return nil
}

func withFile(path string, read func(*os.File) error) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	return read(file)
}

// Identity changes when a grid is added, removed or modified. It is empty for no grids.
func (g *Grids) Identity() string {
	if g == nil {
		return ""
	}
	return g.identity
}

// Unused describes the grids whose datums are not known.
func (g *Grids) Unused() []string {
	if g == nil {
		return nil
	}
	return g.unused
}

// listedShifts returns EPSG's operations that use a file of this name.
func (f *gridFile) listedShifts() (shifts []gridShift) {
	stem := func(name string) string { return strings.TrimSuffix(name, filepath.Ext(name)) }
	isNamed := func(name string) bool { return strings.EqualFold(stem(name), stem(f.name)) }
	for row := range epsg.Grids.Rows("") {
		byPROJ := isNamed(row[epsg.GridOldPROJFile]) || isNamed(row[epsg.GridPROJFile])
		if !byPROJ && !isNamed(row[epsg.GridFile]) {
			continue
		}
		shift := gridShift{
			file:     f,
			name:     row[epsg.Name],
			source:   datumOf(row.Int(epsg.GridSource)),
			target:   datumOf(row.Int(epsg.GridTarget)),
			accuracy: row.Float(epsg.GridAccuracy),
			listed:   true,
		}
		if byPROJ && row.Int(epsg.GridPROJReversed) == 1 {
			shift.source, shift.target = shift.target, shift.source
		}
		shifts = append(shifts, shift)
	}
	return shifts
}

// statedShifts returns the shift between the datums that the header names, if both are known.
func (f *gridFile) statedShifts() []gridShift {
	source, knowsSource := datumInHeader(f.source)
	target, knowsTarget := datumInHeader(f.target)
	if !knowsSource || !knowsTarget || sameDatum(source, target) {
		return nil
	}
	return []gridShift{{
		file:     f,
		name:     fmt.Sprintf("%s to %s by %s", f.source, f.target, f.name),
		source:   source,
		target:   target,
		accuracy: usualGridAccuracy(source, target),
	}}
}

// headerNames are the names for datums, folded, that grids use and EPSG does not.
var headerNames = map[string]string{"dhdn90": "DHDN", "rgf93": "RGF93 v1", "wgs84": "WGS 84"}

func datumInHeader(name string) (datum, bool) {
	if usual, ok := headerNames[fold(name)]; ok {
		name = usual
	}
	if code := geographicTitled(name); code != 0 { // first, since folding makes CH1903+ into CH1903
		return Lookup(code).datum, true
	}
	for _, code := range datumsNamed(name, name) {
		if d := datumOf(code); d.meridian == 0 {
			return d, true
		}
	}
	return datum{}, false
}

// usualGridAccuracy returns the accuracy of the worst grid that EPSG lists between two datums, or NaN.
func usualGridAccuracy(a, b datum) float64 {
	var accuracies []float64
	for row := range epsg.Grids.Rows(cell(a.code)) {
		source := row.Int(epsg.GridSource)
		target := row.Int(epsg.GridTarget)
		if min(source, target) == min(a.code, b.code) && max(source, target) == max(a.code, b.code) {
			accuracies = append(accuracies, row.Float(epsg.GridAccuracy))
		}
	}
	if len(accuracies) == 0 {
		return math.NaN()
	}
	return slices.Max(accuracies)
}

// publishedGrid returns the name of the latest NTv2 file that EPSG lists for a datum, or "".
func publishedGrid(d *datum) (file string) {
	for row := range epsg.Grids.Rows(cell(d.frame)) {
		if row.Int(epsg.GridSource) == d.frame || row.Int(epsg.GridTarget) == d.frame {
			file = row[epsg.GridFile]
		}
	}
	return file
}
