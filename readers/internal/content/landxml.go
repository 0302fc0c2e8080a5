package content

import (
	"bytes"
	"errors"
	"io"
	"strings"

	"github.com/klauspost/compress/gzip"
)

// rootBytes is how far into a document its root element is looked for.
const rootBytes = 64 << 10

// MayBeLandXML reports whether a file's name is that of XML, which only its content shows to be LandXML.
func MayBeLandXML(name string) bool {
	return hasSuffix(name, ".xml", ".xml.gz", ".landxml", ".landxml.gz")
}

// IsLandXML reads the start of a file, which may be gzipped or in any encoding.
func IsLandXML(file io.Reader) (bool, error) {
	start, err := readStart(file)
	if sniff(start) == gzipped {
		var unpacked io.Reader
		unpacked, err = gzip.NewReader(io.MultiReader(bytes.NewReader(start), file))
		if err == nil {
			start, err = readStart(unpacked)
		}
	}
	if f := sniff(start); f.isWide() {
		start, _ = f.decoder().Bytes(start) // it replaces what it cannot decode
	}
	return hasLandXMLRoot(start), damaged(err)
}

func readStart(file io.Reader) ([]byte, error) {
	start := make([]byte, rootBytes)
	n, err := io.ReadFull(file, start)
	if n > 0 && errors.Is(err, io.ErrUnexpectedEOF) || err == io.EOF {
		err = nil
	}
	return start[:n], err
}

// hasLandXMLRoot looks past the declaration, comments and a document type for the first element.
func hasLandXMLRoot(start []byte) bool {
	rest := bytes.TrimSpace(bytes.TrimPrefix(start, []byte(byteOrderMark)))
	for isFound := bytes.HasPrefix(rest, []byte("<")); isFound; {
		_, rest, isFound = bytes.Cut(rest, []byte("<"))
		switch {
		case bytes.HasPrefix(rest, []byte("!--")):
			_, rest, _ = bytes.Cut(rest, []byte("-->"))
		case bytes.HasPrefix(rest, []byte("!ENTITY")): // whose value may hold markup
			rest = afterDeclaration(rest)
		case bytes.HasPrefix(rest, []byte("?")), bytes.HasPrefix(rest, []byte("!")):
		default:
			name := string(rest[:max(bytes.IndexAny(rest, " \t\r\n/>"), 0)])
			return strings.EqualFold(name[strings.LastIndex(name, ":")+1:], "LandXML")
		}
	}
	return false
}

func afterDeclaration(text []byte) []byte {
	for {
		i := bytes.IndexAny(text, `"'>`)
		if i < 0 || text[i] == '>' {
			return text[i+1:]
		}
		_, text, _ = bytes.Cut(text[i+1:], text[i:i+1])
	}
}
