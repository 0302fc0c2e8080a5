package settings

import "github.com/chainage/chainage/cmd/internal/terminal"

// Asked returns the inputs, and the flags with which another command reads and places the same files.
func (s *Settings) Asked() terminal.Asked {
	asked := terminal.Asked{Inputs: s.Inputs, Region: s.options.Region, CRSMap: s.crsMap}
	asked.Placing = s.placingWords()
	add := func(flag string, values ...string) {
		for _, value := range values {
			if value != "" {
				asked.Flags = append(asked.Flags, "--"+flag+"="+value)
			}
		}
	}
	add("read", s.read.Value()...)
	add("include", s.include.Value()...)
	add("exclude", s.exclude.Value()...)
	add("input-crs", s.typedInputCRS)
	add("base", s.base)
	if s.options.ForceCRS {
		asked.Flags = append(asked.Flags, "--force-crs")
	}
	if s.reader.NoRepair {
		asked.Flags = append(asked.Flags, "--no-repair")
	}
	return asked
}

func (s *Settings) placingWords() (words []string) {
	if s.typedOutputCRS != "" {
		words = append(words, "--output-crs="+s.typedOutputCRS)
	}
	if s.options.Grids != "" {
		words = append(words, "--grids="+s.options.Grids)
	}
	if s.options.SwapAxes {
		words = append(words, "--swap-axes")
	}
	if s.options.NoAreaCheck {
		words = append(words, "--no-area-check")
	}
	return words
}
