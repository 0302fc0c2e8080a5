package whereabouts

import (
	"bytes"
	"fmt"
	"hash/crc32"
	"os"
	"strings"
	"unicode"

	"github.com/chainage/chainage/cmd/internal/terminal"
	"github.com/chainage/chainage/transforms"
)

const mapHeader = "# A CRS map for --crs-map, from `chainage crs`. To take a choice, remove the # before it.\n"

// WriteMap writes a CRS map. It replaces only an empty file, or one that it wrote and that nobody has changed.
func WriteMap(path string, files []File) error {
	earlier, _ := os.ReadFile(path)
	if len(earlier) > 0 && !isUntouched(string(earlier)) {
		return fmt.Errorf("%s has lines that `chainage crs` did not write; remove it, or give --map another name", path)
	}
	out := bytes.NewBufferString(mapHeader)
	for _, f := range files {
		writeEntry(out, f)
	}
	out.WriteString(sealOf(out.String()))
	if err := os.WriteFile(path, out.Bytes(), 0o666); err != nil {
		return fmt.Errorf("the CRS map cannot be written: %w", err)
	}
	return nil
}

// The remarks that end a line with a clear answer, and one with a choice.
const (
	answerMark = " # clear: "
	choiceMark = " # "
)

// sealOf returns the line that ends a map, by which a later run knows that it was not edited.
func sealOf(text string) string {
	return fmt.Sprintf("# Checksum as written: %08x\n", crc32.ChecksumIEEE([]byte(text)))
}

func isUntouched(text string) bool {
	lastLine := strings.LastIndex(strings.TrimSuffix(text, "\n"), "\n") + 1
	return text[lastLine:] == sealOf(text[:lastLine])
}

func writeEntry(out *bytes.Buffer, f File) {
	switch {
	case f.Kind != "placed" && f.HasControlPoints: // a line would be taken for the CRS of the points
		terminal.Line(out, "# "+f.Source+": not placed by its control points")
	case f.Kind == "local":
		terminal.Line(out, "# "+f.Source+": local coordinates, which need control points")
	case f.Kind != "grid":
	case f.Clear:
		terminal.Line(out, rule(f.Source, f.Candidates[0])+answerMark+remark(f.Candidates[0]))
	default:
		terminal.Line(out, "# "+f.Source+": "+verdict(f))
		for _, c := range f.Candidates[:min(len(f.Candidates), mostShown)] {
			terminal.Line(out, "# "+rule(f.Source, c)+choiceMark+remark(c))
		}
	}
}

// rule returns the line that gives a source a candidate's CRS, whatever the file itself says.
func rule(source string, c transforms.Candidate) string {
	line := patternOf(source) + " " + c.CRS + " --force-crs"
	if c.SwapAxes {
		line += " --swap-axes"
	}
	return line
}

func remark(c transforms.Candidate) string {
	return fmt.Sprintf("%s, at %.4f,%.4f", c.Name, c.Lon, c.Lat)
}

// patternOf returns a pattern for one source. What has a meaning in a pattern or in the map stands in brackets, or
// else as a question mark.
func patternOf(source string) string {
	var pattern strings.Builder
	for _, r := range strings.TrimPrefix(source, "/") {
		switch {
		case strings.ContainsRune(`*?[{}#`, r):
			pattern.WriteString("[" + string(r) + "]")
		case r == '\\' || r == '"' || !unicode.IsPrint(r) || terminal.Safe(string(r)) != string(r):
			pattern.WriteByte('?')
		default:
			pattern.WriteRune(r)
		}
	}
	return `"/` + pattern.String() + `"`
}
