// Package content turns a file as people keep it (compressed, in UTF-16, as XML, or not IFC at all) into text that can
// be read at any offset, STEP or LandXML, or into a message that says what it is. It goes by the bytes, not the name.
package content

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/klauspost/compress/gzip"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/readers/internal/ifcxml"
)

// Options say what is known of a source, and which file of an archive is wanted.
type Options struct {
	NoIFC, LandXML bool
	IsInArchive    bool
}

// Text is STEP text or LandXML. The caller closes it.
type Text struct {
	*io.SectionReader
	IsLandXML bool
	// WasDecoded says that it was in UTF-16 or UTF-32, and is now in UTF-8.
	WasDecoded bool

	options Options
	closers []io.Closer
}

// Close releases the source and any temporary files.
func (t *Text) Close() error {
	var err error
	for _, closer := range t.closers {
		err = errors.Join(err, closer.Close())
	}
	return err
}

// MaxWrappers is how many archives may lie around the text.
const MaxWrappers = 4

// Open unwraps a source, which it takes over.
func Open(ctx context.Context, source io.ReadCloser, options Options) (*Text, error) {
	t := &Text{options: options, closers: []io.Closer{source}}
	if err := t.unwrap(ctx, source); err != nil {
		t.Close()
		return nil, err
	}
	return t, nil
}

func (t *Text) unwrap(ctx context.Context, source io.Reader) error {
	if err := t.take(ctx, source); err != nil {
		return err
	}
	allowance := Allowance(t.Size())
	wrappers := 0
	if t.options.IsInArchive {
		wrappers++
	}
	for wrappers <= MaxWrappers {
		start := make([]byte, min(t.Size(), sniffBytes))
		if _, err := t.ReadAt(start, 0); err != nil && len(start) > 0 {
			return err
		}
		var inner io.Reader
		var err error
		form := sniff(start)
		if form == xmlText || form == webPage {
			t.IsLandXML, err = IsLandXML(io.NewSectionReader(t, 0, t.Size()))
		}
		switch {
		case t.IsLandXML || err != nil:
			return err
		case form == stepText:
			return t.tidy(ctx, start)
		case form == xmlText:
			outer := t.SectionReader
			return t.spool(ctx, func(w io.Writer) error { return ifcxml.ToSTEP(w, outer) })
		case form.isWide() && !t.WasDecoded:
			t.WasDecoded = true
			// Half a character at the end would make a truncated file seem malformed.
			whole := t.Size() - t.Size()%form.unitBytes()
			inner = form.decoder().Reader(io.NewSectionReader(t.SectionReader, 0, whole))
		case form == gzipped:
			wrappers++
			inner, err = gzip.NewReader(t.SectionReader)
		case form == zipped:
			wrappers++
			inner, err = t.options.onlyMember(t.SectionReader)
		default:
			return form.refusal(start)
		}
		if err == nil {
			err = t.take(ctx, &expansion{Reader: inner, left: allowance})
		}
		if err != nil {
			return damaged(err)
		}
	}
	return &pipeline.InputError{
		Cause:  fmt.Sprintf("it has more than the limit of %d archives inside one another", MaxWrappers),
		Remedy: "unpack it",
	}
}

// tidy rids STEP text that begins with start of a byte-order mark and of hard wrapping.
func (t *Text) tidy(ctx context.Context, start []byte) error {
	if bytes.HasPrefix(start, []byte(byteOrderMark)) {
		const mark = int64(len(byteOrderMark))
		t.SectionReader = io.NewSectionReader(t.SectionReader, mark, t.Size()-mark)
	}
	if isHardWrapped(start) {
		return t.take(ctx, unwrapper{t.SectionReader})
	}
	return nil
}

// take makes a reader's content the text: in place if it is a file, otherwise through a copy.
func (t *Text) take(ctx context.Context, source io.Reader) error {
	if file, ok := source.(*os.File); ok {
		info, err := file.Stat()
		if err == nil && info.Mode().IsRegular() {
			t.SectionReader = io.NewSectionReader(file, 0, info.Size())
			return nil
		}
	}
	return t.spool(ctx, func(w io.Writer) error {
		_, err := io.Copy(w, source)
		return err
	})
}

func (t *Text) spool(ctx context.Context, fill func(io.Writer) error) error {
	s := &spool{ctx: ctx}
	t.closers = append(t.closers, s)
	if err := fill(s); err != nil {
		return err
	}
	t.SectionReader = s.content()
	return nil
}
