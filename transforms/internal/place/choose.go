package place

import (
	"slices"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/alignment"
)

// An offer is a CRS or a world file that the user gives for a file, and where it was given.
type offer struct{ text, origin string }

// An attempt is one way of placing a file.
type attempt struct {
	crs       offer // serves if the file names no usable CRS
	overrides bool  // it serves in any case
	world     offer // if given, it replaces the map conversion
	swapsAxes bool
}

// Site works out where a file is. Of the ways that the user has opened, it takes the first that places something, or
// else the last, whose findings then say why it failed.
func (p *Policy) Site(source pipeline.Source, file *alignment.File) *Site {
	attempts := p.attempts(source)
	last := len(attempts) - 1
	for _, a := range attempts[:last] {
		if p.siteBy(a, file).placesAny() {
			return p.siteBy(a, file) // afresh, without the findings of the trial
		}
	}
	return p.siteBy(attempts[last], file)
}

func firstGiven(offers ...offer) offer {
	i := slices.IndexFunc(offers, func(o offer) bool { return o.text != "" })
	if i < 0 {
		return offer{}
	}
	return offers[i]
}

// attempts lists the ways to place a source, the most trusted first.
func (p *Policy) attempts(source pipeline.Source) []attempt {
	sidecar := offer{text: source.SidecarCRS, origin: "its .prj file"}
	assigned := offer{text: source.AssignedCRS, origin: "the CRS map"}
	input := offer{text: p.InputCRS, origin: "the input CRS"}
	folderCRS := offer{text: source.FolderCRS, origin: "esri_cad.prj"}
	ownWorld := offer{text: source.ControlPoints, origin: "its world file"}
	folderWorld := offer{text: source.FolderControlPoints, origin: "the folder's world file"}

	force := p.Force || source.ForceCRS
	given := firstGiven(sidecar, assigned, input)
	if force {
		given = firstGiven(assigned, input, sidecar)
	}
	swaps := p.SwapAxes || source.SwapAxes
	plain := attempt{crs: given, overrides: force, swapsAxes: swaps}

	// A CRS that comes with a world file is that of its points, whatever the file itself names.
	ofPoints := firstGiven(sidecar, assigned, folderCRS)
	fallback := attempt{crs: firstGiven(ofPoints, input), overrides: force || ofPoints.text != "", swapsAxes: swaps}
	if force {
		fallback.crs = firstGiven(given, folderCRS)
	}
	switch {
	case ownWorld.text != "":
		plain.crs = offer{}
		fallback.world = ownWorld
	case source.ForceCRS: // a line of the CRS map says all about its files
		return []attempt{plain}
	case folderWorld.text != "":
		fallback.world = folderWorld
		if !force { // the folder's two files belong together
			fallback.crs = firstGiven(sidecar, folderCRS, given)
		}
	case folderCRS.text != "" && !(force && given.text != ""):
		fallback.crs = folderCRS
	default:
		return []attempt{plain}
	}
	if force {
		return []attempt{fallback}
	}
	return []attempt{plain, fallback}
}

// placesAny reports whether some alignment of the file can be put on a map.
func (s *Site) placesAny() bool {
	if s.refusal != nil {
		return false
	}
	if s.policy.local() {
		return true
	}
	return slices.ContainsFunc(s.file.Alignments, func(a *alignment.Alignment) bool {
		track, err := alignment.NewTrack(a)
		if err != nil {
			return false
		}
		_, refusal := s.admit(samples(a, track), true)
		return refusal == nil
	})
}
