// Package xmlinput feeds an XML decoder with UTF-8, whatever a document declares, and can pass over an element at the
// speed of a search for its name.
package xmlinput

import (
	"bufio"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"

	"github.com/chainage/chainage/pipeline"
)

// MaxTokenBytes bounds a tag or a text, which the XML decoder holds whole. It is generous because the mesh of a terrain
// is one attribute.
const MaxTokenBytes = 128 << 20

const bufferBytes = 128 << 10

// Input is a document. Bytes that are not valid UTF-8 are read as Windows-1252 unless it declares something else,
// because editors change a file's encoding and leave its declaration.
type Input struct {
	// IsUnicode says that the text is UTF-8 whatever it declares, as after a byte-order mark.
	IsUnicode bool

	source   *bufio.Reader
	codePage *charmap.Charmap // or nil
	pending  []byte           // the rest of a character
	inToken  int              // bytes since BeginToken
	breaks   int
	last     [2]byte
}

// New reads no more than a byte-order mark.
func New(document io.Reader) *Input {
	const byteOrderMark = "\uFEFF"
	in := &Input{source: bufio.NewReaderSize(document, bufferBytes)}
	start, _ := in.source.Peek(len(byteOrderMark))
	if string(start) == byteOrderMark {
		in.source.Discard(len(byteOrderMark))
		in.IsUnicode = true
	}
	return in
}

// Declare takes note of the encoding that the document declares. It is a decoder's CharsetReader.
func (in *Input) Declare(label string, _ io.Reader) (io.Reader, error) {
	isWide := strings.HasPrefix(strings.ToLower(label), "utf") // and so decoded before it gets here
	if in.IsUnicode || isWide {
		return in, nil
	}
	declared, err := htmlindex.Get(label)
	if err != nil || declared == encoding.Replacement {
		declared, _ = ianaindex.IANA.Encoding(label)
	}
	if declared == nil {
		return nil, &pipeline.InputError{
			Cause:  fmt.Sprintf("it declares the unknown encoding %q", label),
			Remedy: "save it as UTF-8",
		}
	}
	name, _ := htmlindex.Name(declared)
	codePage, hasOneByte := declared.(*charmap.Charmap)
	switch {
	case strings.HasPrefix(name, "utf-") || name == "windows-1252":
	case hasOneByte:
		in.codePage = codePage
	default:
		in.source = bufio.NewReaderSize(declared.NewDecoder().Reader(in.source), bufferBytes)
	}
	return in, nil
}

// BeginToken starts the count of bytes that [MaxTokenBytes] bounds. Call it before asking the decoder for each token.
func (in *Input) BeginToken() { in.inToken = 0 }

// Line returns the line that has been reached, from 1.
func (in *Input) Line() int { return in.breaks + 1 }

// ReadByte gives a blank for a control character, which XML forbids and exporters copy from names.
func (in *Input) ReadByte() (byte, error) {
	if len(in.pending) > 0 {
		c := in.pending[0]
		in.pending = in.pending[1:]
		return c, nil
	}
	c, err := in.source.ReadByte()
	in.last = [2]byte{in.last[1], c}
	in.inToken++
	switch {
	case err != nil:
		return 0, err
	case in.inToken > MaxTokenBytes:
		return 0, &pipeline.InputError{
			Cause:  fmt.Sprintf("it has a tag or a text longer than the limit of %d MiB", MaxTokenBytes>>20),
			Remedy: "export it without its terrain, or as STEP",
		}
	case c == '\n':
		in.breaks++
	case c < ' ' && c != '\t' && c != '\r':
		return ' ', nil
	case c >= utf8.RuneSelf:
		in.pending = utf8.AppendRune(nil, in.characterFrom(c))
		return in.ReadByte()
	}
	return c, nil
}

func (in *Input) characterFrom(first byte) rune {
	if in.codePage != nil {
		return in.codePage.DecodeByte(first)
	}
	in.source.UnreadByte()
	r, size, _ := in.source.ReadRune()
	if size == 1 {
		return charmap.Windows1252.DecodeByte(first)
	}
	return r
}

// Read makes an input an io.Reader; the decoder itself uses ReadByte.
func (in *Input) Read(p []byte) (n int, err error) {
	if len(p) == 0 {
		return 0, nil
	}
	p[0], err = in.ReadByte()
	if err != nil {
		return 0, err
	}
	return 1, nil
}
