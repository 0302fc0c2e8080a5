package queries

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"

	"github.com/chainage/chainage/readers"
)

// Encoding is the code page of a sheet. With the zero value it is detected.
type Encoding struct {
	name     string
	codePage encoding.Encoding
}

// encodingAliases are names from Windows and Python that the registries lack.
var encodingAliases = map[string]string{
	"cp932": "shift_jis", "cp936": "gbk", "cp949": "euc-kr", "cp950": "big5", "cp874": "windows-874",
	"cp65001": "utf-8", "utf-8-sig": "utf-8", "latin-1": "latin1",
}

// EncodingNamed returns the encoding with a name such as windows-1251 or GBK, or the zero value for "".
func EncodingNamed(name string) (Encoding, error) {
	if name == "" {
		return Encoding{}, nil
	}
	label := strings.ToLower(name)
	label = cmp.Or(encodingAliases[label], label)
	codePage, err := htmlindex.Get(label)
	if err != nil {
		codePage, _ = ianaindex.IANA.Encoding(label) // it has the DOS code pages, and nil for what it lacks
	}
	if codePage == nil || codePage == encoding.Replacement {
		const examples = "utf-8, windows-1250, windows-1251, windows-1252, gbk, big5, shift_jis or euc-kr"
		return Encoding{}, fmt.Errorf("the encoding %q is unknown; give --encoding a name such as %s", name, examples)
	}
	return Encoding{name: name, codePage: codePage}, nil
}

// byteOrderMarks gives the encoding that each mark stands for.
var byteOrderMarks = map[string]string{"\xEF\xBB\xBF": "utf-8", "\xFF\xFE": "utf-16le", "\xFE\xFF": "utf-16be"}

// markedEncoding returns the encoding that a byte-order mark declares, or "".
func markedEncoding(data []byte) string {
	for mark, name := range byteOrderMarks {
		if bytes.HasPrefix(data, []byte(mark)) {
			return name
		}
	}
	return ""
}

// decode returns the text of a sheet, and a caution if its letters may be wrong. A byte-order mark overrides e.
func (e Encoding) decode(data []byte) (text, caution string) {
	marked := markedEncoding(data)
	if e.codePage == nil || marked != "" {
		return readers.DecodeText(data), e.cautionOnDetecting(data, marked)
	}
	text, _ = e.codePage.NewDecoder().String(string(data)) // it replaces what it cannot decode
	isDamaged := func(line string) bool { return strings.Contains(line, string(utf8.RuneError)) }
	if line := firstLine(text, isDamaged); line > 0 {
		return text, fmt.Sprintf("Line %d has bytes that are not %s; check --encoding.", line, e.name)
	}
	if text != string(data) && utf8.Valid(data) && !isWide(data) {
		return text, fmt.Sprintf("The sheet was read as %s but looks like UTF-8; check --encoding.", e.name)
	}
	return text, ""
}

func (e Encoding) cautionOnDetecting(data []byte, marked string) string {
	if e.codePage != nil {
		named, _ := htmlindex.Name(e.codePage)
		bothWide := strings.HasPrefix(named, "utf-16") && strings.HasPrefix(marked, "utf-16")
		if named != marked && !bothWide {
			return fmt.Sprintf("The sheet's byte-order mark says %s, so --encoding %s is ignored.", marked, e.name)
		}
	}
	line := firstLine(string(data), func(line string) bool { return !utf8.ValidString(line) })
	if line == 0 || isWide(data) {
		return ""
	}
	remedy := "name the code page with --encoding, such as windows-1251 or gbk"
	if marked != "" {
		remedy = "type them again"
	}
	const caution = "Bytes that are not UTF-8, from line %d, were read as Windows-1252; if letters are wrong, %s."
	return fmt.Sprintf(caution, line, remedy)
}

// isWide reports whether a sheet is in UTF-16, where each digit has a zero byte.
func isWide(data []byte) bool { return slices.Contains(data, 0) }

// firstLine returns the number of the first line that matches, or 0.
func firstLine(text string, matches func(string) bool) int {
	lines := strings.Split(lineEnds.Replace(text), "\n")
	return slices.IndexFunc(lines, matches) + 1
}
