package content

import (
	"archive/zip"
	"bufio"
	"errors"
	"fmt"
	"hash"
	"hash/crc32"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/klauspost/compress/flate"
	"github.com/klauspost/compress/gzip"
	"golang.org/x/text/encoding/charmap"

	"github.com/chainage/chainage/pipeline"
)

// A compressed file may grow by MaxExpansion times, or to FreeExpansion bytes if that is more. Real IFC text shrinks
// 4 to 20 times, and deflate's utmost is about 1,000.
const (
	MaxExpansion  = 200
	FreeExpansion = 256 << 20
)

// Allowance returns the bytes to which so many compressed ones may grow.
func Allowance(size int64) int64 { return max(FreeExpansion, size*MaxExpansion) }

var errExpansion = &pipeline.InputError{
	Cause:  fmt.Sprintf("it unpacks to more than the limit of %d times its size", MaxExpansion),
	Remedy: "if it is sound, unpack it first",
}

// expansion fails once more than its allowance has been read.
type expansion struct {
	io.Reader
	left int64
}

func (e *expansion) Read(p []byte) (int, error) {
	n, err := e.Reader.Read(p)
	e.left -= int64(n)
	if e.left < 0 {
		return 0, errExpansion
	}
	return n, err
}

// damaged words a decompressor's complaint for the user, and passes other errors on.
func damaged(err error) error {
	if !isDamage(err) {
		return err
	}
	return &pipeline.InputError{
		Cause:  "the archive is damaged or truncated (" + err.Error() + ")",
		Remedy: "copy it again",
	}
}

func isDamage(err error) bool {
	faults := []error{io.ErrUnexpectedEOF, io.EOF, gzip.ErrChecksum, gzip.ErrHeader, zip.ErrFormat, zip.ErrChecksum}
	for _, fault := range faults {
		if errors.Is(err, fault) {
			return true
		}
	}
	var corrupt flate.CorruptInputError
	return errors.As(err, &corrupt)
}

// IsZip reports whether a file begins as a zip archive does. The error says what it is, if it is no model either.
func IsZip(file io.ReaderAt) (bool, error) {
	start := make([]byte, sniffBytes)
	n, err := file.ReadAt(start, 0)
	if err != nil && err != io.EOF {
		return false, err
	}
	form := sniff(start[:n])
	switch form {
	case zipped, stepText, xmlText, utf16Little, utf16Big, utf32Little, utf32Big, gzipped:
		return form == zipped, nil
	default:
		return false, form.refusal(start[:n])
	}
}

// Member is a file in a zip archive. It holds all that is needed to read it, so that an archive of many members need
// not have its directory parsed again for each.
type Member struct {
	Name           string // with "/"; for people only, never a path to use
	Size           int64
	checksum       uint32
	offset, packed int64
	method         uint16
	err            error
}

// Members lists the files of an archive for which keep is true.
func Members(archive io.ReaderAt, size int64, keep func(name string) bool) ([]Member, error) {
	directory, err := zip.NewReader(archive, size)
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, damaged(err)
	}
	var members []Member
	left := Allowance(size)
	for _, file := range directory.File {
		name := nameOf(file)
		if IsLitter(name) || !keep(name) {
			continue
		}
		m := newMember(file, name, left)
		left -= m.Size
		members = append(members, m)
	}
	return members, nil
}

// nameOf returns the name of a file in an archive in UTF-8, and with "/".
func nameOf(file *zip.File) string {
	name := file.Name
	if !utf8.ValidString(name) {
		name, _ = charmap.CodePage437.NewDecoder().String(name)
	}
	return strings.ReplaceAll(name, `\`, "/")
}

// newMember describes a file that may unpack to so many bytes. One that cannot be read has an error and no size.
func newMember(file *zip.File, name string, allowance int64) Member {
	const encryptedFlag = 1
	offset, err := file.DataOffset()
	m := Member{
		Name:     name,
		checksum: file.CRC32,
		offset:   offset,
		packed:   int64(file.CompressedSize64),
		method:   file.Method,
	}
	switch {
	case err != nil:
		m.err = damaged(err)
	case file.Flags&encryptedFlag != 0:
		m.err = &pipeline.InputError{Cause: "it is encrypted", Remedy: "unpack it with its password"}
	case m.method != zip.Store && m.method != zip.Deflate:
		m.err = &pipeline.InputError{
			Cause:  fmt.Sprintf("it is compressed by zip method %d, which is not read", m.method),
			Remedy: "unpack it, or pack it with deflate",
		}
	case file.UncompressedSize64 > uint64(allowance):
		m.err = errExpansion
	default:
		m.Size = int64(file.UncompressedSize64)
	}
	return m
}

// Open returns the member's content.
func (m Member) Open(archive io.ReaderAt) (io.Reader, error) {
	if m.err != nil {
		return nil, m.err
	}
	var content io.Reader = io.NewSectionReader(archive, m.offset, m.packed)
	if m.method == zip.Deflate {
		const largestBuffer = 1 << 20
		bufferBytes := min(max(m.packed, 0), largestBuffer)
		buffered := bufio.NewReaderSize(content, int(bufferBytes))
		content = flate.NewReader(buffered)
	}
	return &verifier{content: content, member: m, sum: crc32.NewIEEE()}, nil
}

// A verifier holds a member to the size and the checksum that the directory states.
type verifier struct {
	content io.Reader
	member  Member
	sum     hash.Hash32
	size    int64
}

func (v *verifier) Read(p []byte) (int, error) {
	n, err := v.content.Read(p)
	v.sum.Write(p[:n])
	v.size += int64(n)
	isTooLong := v.size > v.member.Size
	endsWrongly := err == io.EOF && (v.size < v.member.Size || v.sum.Sum32() != v.member.checksum)
	switch {
	case isTooLong, endsWrongly:
		return 0, damaged(zip.ErrChecksum)
	case err == nil || err == io.EOF:
		return n, err
	}
	return n, damaged(err)
}

// ErrNoModel is the fault of an archive that should hold a model and does not.
var ErrNoModel = &pipeline.InputError{
	Cause:  "the archive holds no .ifc or .ifcxml file",
	Remedy: "pass --read landxml if it holds LandXML; otherwise export it again, or leave it out with --exclude",
}

// onlyMember opens the one model in an archive that came as a stream, or inside another archive.
func (o Options) onlyMember(archive *io.SectionReader) (io.Reader, error) {
	mayHoldModel := func(name string) bool {
		return IsModel(name) && !o.NoIFC || MayBeLandXML(name) && o.LandXML || IsArchive(name)
	}
	members, err := Members(archive, archive.Size(), mayHoldModel)
	members = slices.DeleteFunc(members, func(m Member) bool { return m.isOtherXML(archive) })
	switch {
	case err != nil:
		return nil, err
	case len(members) == 0:
		return nil, ErrNoModel
	case len(members) > 1:
		return nil, &pipeline.InputError{
			Cause:  fmt.Sprintf("it is an archive of %d models in a place where only one can be read", len(members)),
			Remedy: "give it as a .zip file of its own",
		}
	}
	return members[0].Open(archive)
}

func (m Member) isOtherXML(archive io.ReaderAt) bool {
	content, err := m.Open(archive)
	if err != nil || !MayBeLandXML(m.Name) {
		return false
	}
	isLandXML, err := IsLandXML(content)
	return !isLandXML && err == nil
}
