package ifcxml

import (
	"bufio"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"

	"github.com/chainage/chainage/pipeline"
)

// maxTokenBytes bounds a tag or a text, which the XML decoder holds whole. It is generous because the mesh of a terrain
// is one attribute.
const maxTokenBytes = 128 << 20

// An input feeds the XML decoder with UTF-8. Bytes that are not valid as such are read as Windows-1252, because editors
// change a file's encoding and leave its declaration.
type input struct {
	source  *bufio.Reader
	pending []byte // the rest of a character
	inToken int    // bytes since the last "<"
}

func newInput(document io.Reader) *input {
	const byteOrderMark = "\uFEFF"
	in := &input{source: bufio.NewReaderSize(document, bufferBytes)}
	start, _ := in.source.Peek(len(byteOrderMark))
	if string(start) == byteOrderMark {
		in.source.Discard(len(byteOrderMark))
	}
	return in
}

// declare takes note of the encoding that the document declares.
func (in *input) declare(label string, _ io.Reader) (io.Reader, error) {
	encoding, err := htmlindex.Get(label)
	if err != nil {
		return nil, &pipeline.InputError{
			Cause:  fmt.Sprintf("it declares the unknown encoding %q", label),
			Remedy: "save it as UTF-8",
		}
	}
	// UTF-16 has been decoded before it gets here, and Windows-1252 is the fallback anyway.
	name, _ := htmlindex.Name(encoding)
	if !strings.HasPrefix(name, "utf-") && name != "windows-1252" {
		decoded := encoding.NewDecoder().Reader(in.source)
		in.source = bufio.NewReader(decoded)
	}
	return in, nil
}

func (in *input) ReadByte() (byte, error) {
	if len(in.pending) > 0 {
		c := in.pending[0]
		in.pending = in.pending[1:]
		return c, nil
	}
	c, err := in.source.ReadByte()
	in.inToken++
	if c == '<' {
		in.inToken = 0
	} else if in.inToken > maxTokenBytes {
		return 0, &pipeline.InputError{
			Cause:  fmt.Sprintf("it has a tag or a text longer than the limit of %d MiB", maxTokenBytes>>20),
			Remedy: "export it as STEP",
		}
	}
	if c < utf8.RuneSelf {
		return c, err
	}
	in.source.UnreadByte()
	r, size, _ := in.source.ReadRune()
	if size == 1 {
		r = charmap.Windows1252.DecodeByte(c)
	}
	in.pending = utf8.AppendRune(nil, r)
	return in.ReadByte()
}

// Read makes an input an io.Reader; the decoder itself uses ReadByte.
func (in *input) Read(p []byte) (n int, err error) {
	if len(p) == 0 {
		return 0, nil
	}
	p[0], err = in.ReadByte()
	if err != nil {
		return 0, err
	}
	return 1, nil
}
