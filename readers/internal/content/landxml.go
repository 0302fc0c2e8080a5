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
	start, err := plainStart(file)
	root, _ := rootOf(start)
	return isLandXMLRoot(root), err
}

// MayHaveBeenLandXML is like [IsLandXML], but also true of what a failed copy leaves of any XML: nothing, zeros, a Git
// LFS pointer, or a start that ends before the root element is named.
func MayHaveBeenLandXML(file io.Reader) (bool, error) {
	start, err := plainStart(file)
	root, isMarkup := rootOf(start)
	isCut := isMarkup && root == "" && len(start) < rootBytes
	form := sniff(bytes.TrimRight(start, "\x00"))
	return isLandXMLRoot(root) || isCut || form == empty || form == lfsPointer, err
}

// plainStart returns the start of a file, unpacked and with one byte to a Latin letter.
func plainStart(file io.Reader) ([]byte, error) {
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
	return start, damaged(err)
}

func readStart(file io.Reader) ([]byte, error) {
	start := make([]byte, rootBytes)
	n, err := io.ReadFull(file, start)
	if n > 0 && errors.Is(err, io.ErrUnexpectedEOF) || err == io.EOF {
		err = nil
	}
	return start[:n], err
}

func isLandXMLRoot(name string) bool {
	return strings.EqualFold(name[strings.LastIndex(name, ":")+1:], "LandXML")
}

// rootOf looks past the declaration, comments and a document type for the first element. Its name is empty if the text
// ends before that does.
func rootOf(start []byte) (name string, isMarkup bool) {
	rest := bytes.TrimSpace(bytes.TrimPrefix(start, []byte(byteOrderMark)))
	isMarkup = bytes.HasPrefix(rest, []byte("<"))
	for isFound := isMarkup; isFound; {
		_, rest, isFound = bytes.Cut(rest, []byte("<"))
		switch {
		case bytes.HasPrefix(rest, []byte("!--")):
			_, rest, _ = bytes.Cut(rest, []byte("-->"))
		case bytes.HasPrefix(rest, []byte("!ENTITY")): // whose value may hold markup
			rest = afterDeclaration(rest)
		case bytes.HasPrefix(rest, []byte("?")), bytes.HasPrefix(rest, []byte("!")):
		default:
			return string(rest[:max(bytes.IndexAny(rest, " \t\r\n/>"), 0)]), true
		}
	}
	return "", isMarkup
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
