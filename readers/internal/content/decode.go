package content

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// DecodeText decodes a whole text file.
func DecodeText(data []byte) string {
	f := sniff(data[:min(len(data), sniffBytes)])
	if f.isWide() {
		data, _ = f.decoder().Bytes(data) // it replaces what it cannot decode
	}
	text, isMarked := strings.CutPrefix(string(data), byteOrderMark)
	if isMarked {
		return mendStrays(text)
	}
	return ToUTF8(text)
}

// ToUTF8 reads text as UTF-8 if it is that but for stray bytes, and otherwise as Windows-1252.
func ToUTF8(text string) string {
	switch {
	case utf8.ValidString(text):
		return text
	case isDamagedUTF8(text):
		return mendStrays(text)
	}
	text, _ = charmap.Windows1252.NewDecoder().String(text) // every byte has a meaning
	return text
}

// isStray reports whether text begins with a byte that is no part of a UTF-8 character.
func isStray(text string) bool {
	r, size := utf8.DecodeRuneInString(text)
	return r == utf8.RuneError && size == 1
}

// mendStrays reads the bytes that are not UTF-8 as Windows-1252, from which they were most likely pasted.
func mendStrays(text string) string {
	var mended strings.Builder
	for i, r := range text {
		if isStray(text[i:]) {
			r = charmap.Windows1252.DecodeByte(text[i])
		}
		mended.WriteRune(r)
	}
	return mended.String()
}

// isDamagedUTF8 weighs the UTF-8 characters of a text against its runs of stray bytes.
func isDamagedUTF8(text string) bool {
	characters, runs := 0, 0
	var previous rune
	for i, r := range text {
		switch {
		case isStray(text[i:]):
			if previous != utf8.RuneError {
				runs++
			}
		case 'à' <= r && r <= 'ÿ': // nobody writes Ã¤ or Ã¼ in Windows-1252
			return true
		case r >= utf8.RuneSelf && !isAccident(previous, r):
			characters++
		}
		previous = r
	}
	return characters >= runs
}

// isAccident reports whether a character is more likely Windows-1252 that happens to be valid UTF-8. The last letter of
// a word and the punctuation after it can be, as in „Fuß“, but then a Latin word seems to end in a foreign script.
func isAccident(previous, r rune) bool {
	const lastOfLatinB, firstOfLatinAdditional, lastOfSymbols = '\u024F', '\u1E00', '\u2BFF'
	followsLatin := previous < utf8.RuneSelf && unicode.IsLetter(previous)
	suitsLatin := r <= lastOfLatinB || (firstOfLatinAdditional <= r && r <= lastOfSymbols)
	isAccent := unicode.Is(unicode.Inherited, r)
	return followsLatin && !suitsLatin && !isAccent
}
