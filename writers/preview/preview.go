// Package preview writes preview.html: one page for seeing whether an export is right. It loads nothing until its
// reader switches map tiles on.
//
// The page is assets/page.html, with the styles and scripts beside it and the data as JSON. Names from files reach the
// page only inside that JSON, and the scripts set them as text.
package preview

import (
	"bufio"
	"cmp"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"encoding/json"
	"os"
	"strings"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/feature"
)

// Writer writes preview.html. It shows every file and alignment, whichever layers were asked for.
type Writer struct {
	// Tiles is the address of map tiles, with {z}, {x} and {y}, and perhaps their credit after a #. Empty means
	// OpenStreetMap's.
	Tiles string
	// Atlas may be nil. The page then has no outlines and no candidates, and places only rows in EPSG:4326.
	Atlas Atlas
}

var _ pipeline.Writer = Writer{}

// maxDrawingBytes caps the lines and diagrams of one page. Alignments beyond it are listed but not drawn.
const maxDrawingBytes = 24 << 20

// Needs returns the layers that the page is made from.
func (Writer) Needs() []*feature.Layer {
	return []*feature.Layer{
		feature.Alignments, feature.HorizontalSegments, feature.CantSegments,
		feature.Stations, feature.Referents, feature.Products,
	}
}

// Check returns the error that Open would give for the address of the tiles.
func (w Writer) Check() error {
	_, err := parseTiles(w.Tiles)
	return err
}

//go:embed assets
var assets embed.FS

func asset(names ...string) string {
	var text strings.Builder
	for _, name := range names {
		content, _ := assets.ReadFile("assets/" + name) // it is embedded
		text.WriteString(strings.ReplaceAll(string(content), "\r\n", "\n"))
	}
	return text.String()
}

// page returns the text before the data and after it.
func page(tileOrigin string) (before, after string) {
	style := asset("style.css")
	script := asset(
		"model.js", "canvas.js", "globe.js", "tiles.js", "marks.js", "plan.js", "overview.js",
		"diagrams.js", "list.js", "panels.js", "main.js",
	)
	hash := func(text string) string {
		sum := sha256.Sum256([]byte(text))
		return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
	}
	policy := "default-src 'none'; img-src data: " + tileOrigin +
		"; style-src " + hash(style) + "; script-src " + hash(script)
	placeholders := strings.NewReplacer("{{policy}}", policy, "{{style}}", style, "{{script}}", script)
	text := placeholders.Replace(asset("page.html"))
	before, after, _ = strings.Cut(text, "{{data}}")
	return before, after
}

type sink struct {
	file  *os.File
	out   *bufio.Writer
	after string
	files int
	room  int

	atlas            Atlas
	tiles            tiles
	placed, unplaced []string // the names of sources
}

// Open starts the page.
func (w Writer) Open(target pipeline.Target) (pipeline.Sink, error) {
	server, err := parseTiles(w.Tiles)
	if err != nil {
		return nil, err
	}
	path, err := target.Path("preview.html")
	if err != nil {
		return nil, err
	}
	file, err := os.Create(path)
	if err != nil {
		return nil, err
	}
	before, after := page(server.Origin)
	s := &sink{file: file, out: bufio.NewWriter(file), after: after, room: maxDrawingBytes}
	s.atlas = w.Atlas
	s.tiles = server
	s.out.WriteString(before + "[") // an error stays with the writer
	return s, nil
}

// Encode relies on encoding/json, which escapes "<" so that no text can end the element that holds the data.
func (s *sink) Encode(result *pipeline.Result) (func() error, error) {
	f := describe(result, s.atlas)
	whole, err := json.Marshal(f)
	for i := range f.Alignments {
		f.Alignments[i].Drawing = nil
	}
	listed, listErr := json.Marshal(f)
	write := func() error {
		s.note(f)
		return s.write(whole, listed)
	}
	return write, cmp.Or(err, listErr)
}

// note remembers a file for the atlas.
func (s *sink) note(f file) {
	if f.Reason != "" {
		s.unplaced = append(s.unplaced, f.Source)
	} else if len(f.Alignments) > 0 {
		s.placed = append(s.placed, f.Source)
	}
}

// write adds a file to the page: whole if there is room for its drawings, and otherwise only as listed.
func (s *sink) write(whole, listed []byte) error {
	text := listed
	drawings := len(whole) - len(listed)
	if drawings <= s.room {
		text = whole
		s.room -= drawings
	}
	s.files++
	if s.files > 1 {
		s.out.WriteString(",\n")
	}
	_, err := s.out.Write(text)
	return err
}

func (s *sink) Close() error {
	w, err := s.world()
	text, textErr := json.Marshal(w)
	s.out.WriteString("]" + strings.Replace(s.after, "{{world}}", string(text), 1))
	return cmp.Or(err, textErr, s.out.Flush(), s.file.Close())
}

func (s *sink) world() (w world, err error) {
	w.Tiles = s.tiles
	if s.atlas == nil {
		return w, nil
	}
	w.Countries = packOutlines(s.atlas.Outlines())
	if len(s.unplaced) > 0 {
		w.Advice, err = s.atlas.Advise(s.unplaced, s.placed)
	}
	return w, err
}

func (s *sink) Abort() { s.file.Close() }
