package content

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"strings"

	"github.com/chainage/chainage/pipeline"
)

// A form is what the first bytes of a file show it to be.
type form int

const (
	unknown form = iota
	stepText
	xmlText
	utf16Little
	utf16Big
	gzipped
	zipped
	empty
	lfsPointer
	webPage
	jsonText
	utf32Little
	utf32Big
)

const (
	sniffBytes    = 4096
	byteOrderMark = "\xEF\xBB\xBF"
)

func sniff(start []byte) form {
	begins := func(prefix string) bool { return bytes.HasPrefix(start, []byte(prefix)) }
	switch {
	case begins("ISO-10303-21"):
		return stepText
	case begins("\x1f\x8b"):
		return gzipped
	case begins("PK\x03\x04"), begins("PK\x05\x06"):
		return zipped
	case begins("\xff\xfe\x00\x00"), begins("<\x00\x00\x00"), begins("I\x00\x00\x00"):
		return utf32Little
	case begins("\x00\x00\xfe\xff"), begins("\x00\x00\x00<"), begins("\x00\x00\x00I"):
		return utf32Big
	case begins("\xff\xfe"), beginsWithWideLetters(start, binary.LittleEndian):
		return utf16Little
	case begins("\xfe\xff"), beginsWithWideLetters(start, binary.BigEndian):
		return utf16Big
	}
	return sniffText(start)
}

// beginsWithWideLetters reports whether the first two characters are Latin ones in UTF-16 of this byte order.
func beginsWithWideLetters(start []byte, order binary.ByteOrder) bool {
	if len(start) < 4 {
		return false
	}
	isLatin := func(unit uint16) bool { return unit != 0 && unit <= math.MaxUint8 }
	return isLatin(order.Uint16(start)) && isLatin(order.Uint16(start[2:]))
}

// sniffText tells the forms apart that are text with one byte to a letter.
func sniffText(start []byte) form {
	text := strings.TrimPrefix(string(start), byteOrderMark)
	text = strings.ToLower(strings.TrimSpace(text))
	switch {
	case strings.HasPrefix(text, "iso-10303-21"), strings.HasPrefix(text, "/*"):
		return stepText
	case text == "" && len(start) < sniffBytes:
		return empty
	case strings.HasPrefix(text, "version https://git-lfs"):
		return lfsPointer
	case strings.HasPrefix(text, "<") && isHTML(text):
		return webPage
	case strings.HasPrefix(text, "<"):
		return xmlText
	case strings.HasPrefix(text, "{"), strings.HasPrefix(text, "["):
		return jsonText
	case text == "", strings.Contains(text, "iso-10303-21;"):
		return stepText
	}
	return unknown
}

// isHTML reports whether markup, in lower case, is that of a web page.
func isHTML(markup string) bool {
	if strings.Contains(markup, "<ifcxml") {
		return false
	}
	return strings.Contains(markup, "<html") || strings.Contains(markup, "<!doctype html")
}

func (f form) refusal(start []byte) error {
	refuse := func(cause, remedy string) error { return &pipeline.InputError{Cause: cause, Remedy: remedy} }
	switch f {
	case empty:
		return refuse("the file is empty", "copy or export it again")
	case lfsPointer:
		return refuse("it is a Git LFS pointer, not the file itself", "run `git lfs pull` in its repository")
	case webPage:
		return refuse("it is an HTML page, such as a server sends for an error or a login", "download the IFC file again")
	case jsonText:
		return refuse("it is JSON, which is not read", "export the model as IFC in STEP or ifcXML form")
	}
	const quotedBytes = 20
	found := start[:min(len(start), quotedBytes)]
	cause := fmt.Sprintf("it is not IFC: it begins with %q instead of ISO-10303-21", found)
	return refuse(cause, "export the model as IFC, or leave the file out with --exclude")
}
