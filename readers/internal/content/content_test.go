package content

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"io"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/chainage/chainage/pipeline"
)

const model = "ISO-10303-21;DATA;#1=IFCALIGNMENT($,$,'Zürich');ENDSEC;END-ISO-10303-21;"

func inGzip(text string) string {
	var out strings.Builder
	w := gzip.NewWriter(&out)
	io.WriteString(w, text)
	w.Close()
	return out.String()
}

// inZip returns an archive in which each header has the same text.
func inZip(t *testing.T, text string, headers ...zip.FileHeader) string {
	t.Helper()
	var out strings.Builder
	archive := zip.NewWriter(&out)
	for _, header := range headers {
		w, err := archive.CreateHeader(&header)
		if err != nil {
			t.Fatal(err)
		}
		io.WriteString(w, text)
	}
	archive.Close()
	return out.String()
}

func inUTF16(text string, order binary.AppendByteOrder) string {
	var out []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		out = order.AppendUint16(out, unit)
	}
	return string(out)
}

func inUTF32(text string, order binary.AppendByteOrder) string {
	var data []byte
	for _, r := range text {
		data = order.AppendUint32(data, uint32(r))
	}
	return string(data)
}

func unwrapped(t *testing.T, file string) (string, error) {
	text, err := Open(t.Context(), io.NopCloser(strings.NewReader(file)), Options{})
	if err != nil {
		return "", err
	}
	defer text.Close()
	data, err := io.ReadAll(io.NewSectionReader(text, 0, text.Size()))
	return string(data), err
}

func TestEveryWrappingGivesTheSameText(t *testing.T) {
	const width = 14
	var lines strings.Builder
	for start := 0; start < len(model); start += width {
		lines.WriteString(model[start:min(start+width, len(model))] + "\r\n")
	}
	for name, file := range map[string]string{
		"plain":              model,
		"a byte-order mark":  "\uFEFF" + model,
		"UTF-16 with a mark": inUTF16("\uFEFF"+model, binary.BigEndian),
		"UTF-16LE":           inUTF16(model, binary.LittleEndian),
		"UTF-16BE":           inUTF16(model, binary.BigEndian),
		"UTF-32":             inUTF32(model, binary.LittleEndian),
		"UTF-32 with a mark": inUTF32("\uFEFF"+model, binary.BigEndian),
		"hard-wrapped":       lines.String(),
		"four wrappers":      inGzip(inGzip(inGzip(inGzip(model)))),
		"stored":             inZip(t, model, zip.FileHeader{Name: "a.ifc"}, zip.FileHeader{Name: "._a.ifc"}),
		"deflated":           inZip(t, model, zip.FileHeader{Name: "A.IFC", Method: zip.Deflate}),
	} {
		got, err := unwrapped(t, file)
		if err != nil || got != model {
			t.Errorf("%s gives %q, %v", name, got, err)
		}
	}
}

func TestRefusalsSayWhatTheFileIs(t *testing.T) {
	a := zip.FileHeader{Name: "a.ifc"}
	for want, file := range map[string]string{
		"empty":              " \n",
		"Git LFS":            "version https://git-lfs.github.com/spec/v1\n",
		"HTML":               "<!DOCTYPE html><p>Log in",
		"JSON":               `{"type": "ifcJSON"}`,
		`begins with "%PDF"`: "%PDF",
		"unexpected EOF":     inGzip(model)[:30],
		"checksum":           strings.Replace(inZip(t, model, a), "DATA", "DADA", 1),
		"encrypted":          inZip(t, model, zip.FileHeader{Name: "a.ifc", Flags: 1}),
		"holds no .ifc":      inZip(t, model, zip.FileHeader{Name: "a.txt"}),
		"archive of 2":       inZip(t, model, a, a),
		"inside one another": inGzip(inGzip(inGzip(inGzip(inGzip(model))))),
	} {
		_, err := unwrapped(t, file)
		fault, ok := errors.AsType[*pipeline.InputError](err)
		if !ok || !strings.Contains(fault.Cause, want) {
			t.Errorf("the error is %v; want %q", err, want)
		}
	}
}

func TestMembersHaveReadableNames(t *testing.T) {
	archive := inZip(t, model, zip.FileHeader{Name: "Br\x81cke\\a.ifc", NonUTF8: true}) // ü is 0x81 in code page 437
	members, err := Members(strings.NewReader(archive), int64(len(archive)), IsModel)
	if err != nil || len(members) != 1 {
		t.Fatalf("the members are %+v, %v", members, err)
	}
	if members[0].Name != "Brücke/a.ifc" || members[0].Size != int64(len(model)) {
		t.Errorf("the member is %+v", members[0])
	}
}

func TestExpansionStopsJustPastItsAllowance(t *testing.T) {
	for allowance, want := range map[int64]error{5: nil, 4: errExpansion} {
		_, err := io.ReadAll(&expansion{Reader: strings.NewReader("12345"), left: allowance})
		if err != want {
			t.Errorf("5 bytes of %d give %v", allowance, err)
		}
	}
}

func TestASpoolKeepsItsStartWhenItMovesToAFile(t *testing.T) {
	t.Setenv("TMPDIR", t.TempDir())
	s := &spool{ctx: t.Context()}
	defer s.Close()
	start := bytes.Repeat([]byte{'a'}, spoolMemory)
	s.Write(start)
	if s.file != nil {
		t.Error("it has a file too early")
	}
	s.Write([]byte("b"))
	got, err := io.ReadAll(s.content())
	if err != nil || s.file == nil || !bytes.Equal(got, append(start, 'b')) {
		t.Errorf("it has the file %v and %d bytes, %v", s.file, len(got), err)
	}
}

func TestDecodeText(t *testing.T) {
	for _, data := range []string{"Zü €", "\uFEFFZü €", "Z\xfc \x80", "\xff\xfeZ\x00\xfc\x00 \x00\xac\x20"} {
		if got := DecodeText([]byte(data)); got != "Zü €" {
			t.Errorf("%q reads as %q", data, got)
		}
	}
}
