package readers

import (
	"cmp"
	"context"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/chainage/chainage/pipeline"
)

// The extensions of sidecars, each kind in the order of preference, and the stem of those that serve a whole folder.
var (
	crsExtensions     = []string{".prj"}
	worldExtensions   = []string{".wld3", ".wld"}
	sidecarExtensions = slices.Concat(crsExtensions, worldExtensions)
)

const folderStem = "esri_cad"

func isSidecar(name string) bool {
	return slices.Contains(sidecarExtensions, strings.ToLower(path.Ext(name)))
}

// stem returns the name that a file shares with its sidecars: a.ifc, a.ifc.gz, a.PRJ and a.ifc.wld all give "a".
func stem(name string) string {
	if isSidecar(name) {
		name = strings.TrimSuffix(name, path.Ext(name))
	}
	for _, extension := range []string{".gz", ".zip", ".ifczip", ".ifcxml", ".ifc", ".landxml", ".xml"} {
		rest := len(name) - len(extension)
		if rest > 0 && strings.EqualFold(name[rest:], extension) {
			name = name[:rest]
		}
	}
	return name
}

// sidecarNames returns the names that the sidecars of a file that was given by itself may have.
func sidecarNames(name string) (names []string) {
	unpacked := strings.TrimSuffix(name, ".gz")
	bases := slices.Compact([]string{stem(name), unpacked, name, strings.ToUpper(folderStem), folderStem})
	for _, extension := range sidecarExtensions {
		for _, base := range bases {
			names = append(names, base+strings.ToUpper(extension), base+extension)
		}
	}
	return names
}

// A sidecar is read once, however many files it serves.
type sidecar struct {
	file
	isRead  bool
	content string
}

// sidecars holds the sidecars among some files, each by its stem and extension, and by the caseless key of those.
type sidecars map[string]*sidecar

func caseless(key string) string { return strings.ToLower(key) + "/" }

func sidecarsAmong(files []file) sidecars {
	s := sidecars{}
	for _, f := range files {
		if isSidecar(f.name) {
			key := stem(f.name) + strings.ToLower(path.Ext(f.name))
			s[key] = &sidecar{file: f}
			s[caseless(key)] = s[key]
		}
	}
	return s
}

// read returns the text of the first sidecar that has a stem and one of some extensions, if need be in another letter
// case, which is the same name where it was made. If there is none, it returns otherwise.
func (s sidecars) read(ctx context.Context, stem string, extensions []string, otherwise string) (string, error) {
	for _, extension := range extensions {
		found := cmp.Or(s[stem+extension], s[caseless(stem+extension)])
		if found == nil {
			continue
		}
		if !found.isRead {
			found.content, found.err = found.text(ctx)
			found.isRead = true
		}
		if found.err != nil {
			return "", fmt.Errorf("its sidecar %s cannot be read: %w", path.Base(found.name), found.err)
		}
		if found.content == "" && extension != ".prj" {
			return "\n", nil // so that it is reported as a world file with no link
		}
		return found.content, nil
	}
	return otherwise, nil
}

// attach gives a source the texts of its sidecars, and where it has none, those of the archive that it is in.
func (s sidecars) attach(ctx context.Context, source *pipeline.Source, archive pipeline.Source) {
	own := stem(source.Name)
	folder, _ := path.Split(source.Name)
	read := func(stem string, extensions []string, otherwise string) string {
		text, err := s.read(ctx, stem, extensions, otherwise)
		source.Err = cmp.Or(source.Err, err)
		return text
	}
	source.SidecarCRS = read(own, crsExtensions, archive.SidecarCRS)
	source.ControlPoints = read(own, worldExtensions, archive.ControlPoints)
	source.FolderCRS = read(folder+folderStem, crsExtensions, archive.FolderCRS)
	source.FolderControlPoints = read(folder+folderStem, worldExtensions, archive.FolderControlPoints)
}

// withSidecars makes a source of each file but the sidecars. archive is what holds the files, or zero.
func withSidecars(ctx context.Context, files []file, archive pipeline.Source) (sources []pipeline.Source) {
	sidecars := sidecarsAmong(files)
	for _, f := range files {
		if isSidecar(f.name) {
			continue
		}
		source := pipeline.Source{Name: f.name, Size: f.size, Version: f.version, Open: f.open, Err: f.err}
		if f.err == nil {
			sidecars.attach(ctx, &source, archive)
		}
		sources = append(sources, source)
	}
	return sources
}
