// Package preview writes preview.html: one page that needs no network, for seeing whether an export is right.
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
type Writer struct{}

var _ pipeline.Writer = Writer{}

// maxDrawingBytes caps the lines and diagrams of one page. Alignments beyond it are listed but not drawn.
const maxDrawingBytes = 24 << 20

// Needs returns the layers that the page is made from.
func (Writer) Needs() []*feature.Layer {
	return []*feature.Layer{feature.Alignments, feature.HorizontalSegments, feature.CantSegments, feature.Stations}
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
func page() (before, after string) {
	style := asset("style.css")
	script := asset("model.js", "canvas.js", "plan.js", "diagrams.js", "list.js", "main.js")
	hash := func(text string) string {
		sum := sha256.Sum256([]byte(text))
		return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
	}
	policy := "default-src 'none'; img-src data:; style-src " + hash(style) + "; script-src " + hash(script)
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
}

// Open starts the page.
func (Writer) Open(target pipeline.Target) (pipeline.Sink, error) {
	path, err := target.Path("preview.html")
	if err != nil {
		return nil, err
	}
	file, err := os.Create(path)
	if err != nil {
		return nil, err
	}
	before, after := page()
	s := &sink{file: file, out: bufio.NewWriter(file), after: after, room: maxDrawingBytes}
	s.out.WriteString(before + "[") // an error stays with the writer
	return s, nil
}

// Encode relies on encoding/json, which escapes "<" so that no text can end the element that holds the data.
func (s *sink) Encode(result *pipeline.Result) (func() error, error) {
	f := describe(result)
	whole, err := json.Marshal(f)
	for i := range f.Alignments {
		f.Alignments[i].Drawing = nil
	}
	listed, listErr := json.Marshal(f)
	write := func() error { return s.write(whole, listed) }
	return write, cmp.Or(err, listErr)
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
	s.out.WriteString("]" + s.after)
	return cmp.Or(s.out.Flush(), s.file.Close())
}

func (s *sink) Abort() { s.file.Close() }
