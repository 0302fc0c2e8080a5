package readers

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/s3"
	"github.com/chainage/chainage/readers/internal/content"
)

// Finder lists the sources that inputs hold. The zero value takes them all.
//
// Patterns are written as in rsync. One that begins with "/" matches a source's path from its start, any other from
// any folder in it. A final "/" matches only folders, "**" spans them, and a pattern that matches a folder or an
// archive matches all in it.
type Finder struct {
	// Include, if not empty, keeps only the sources that match one of its patterns. Exclude then drops some.
	Include, Exclude []string
	// CRSMap assigns a CRS to sources. The first rule that matches holds.
	CRSMap []CRSRule
	// Unmatched, if set, is called for each rule of the CRSMap whose pattern matches no file of the inputs.
	Unmatched func(CRSRule)
	// Base, if set, is a folder or an s3:// prefix that holds every input. Sources are then named by their paths from
	// it, and so keep their names whichever inputs are given.
	Base string
	// Formats says which files to take. PassedOver, if set, is told of those that another choice might have taken.
	Formats
	PassedOver func(PassedOver)
	// Timeout is that of requests to S3, as [s3.OpenWithTimeout] takes it.
	Timeout time.Duration
	// Stdin is what the input "-" reads. Nil means os.Stdin.
	Stdin io.Reader
}

// ErrOutsideBase says that an input is not in a finder's Base.
var ErrOutsideBase = errors.New("an input cannot be named from the base")

// CRSRule gives the sources that match a pattern a CRS, as a code or as WKT.
type CRSRule struct {
	Pattern, CRS string
	// Force and SwapAxes become the sources' ForceCRS and SwapAxes.
	Force, SwapAxes bool
}

// Find returns the sources of each input in turn, sorted by name. An input is a file, a folder, an s3:// address or
// "-". One that does not exist or holds no IFC file is an error, since it may be a share that is not mounted. What
// cannot be listed inside an input becomes a source that fails.
func (f Finder) Find(ctx context.Context, inputs ...string) ([]pipeline.Source, error) {
	if err := f.checkPatterns(); err != nil {
		return nil, err
	}
	listings, err := f.listAll(ctx, inputs)
	if err != nil {
		return nil, err
	}
	f.assign(listings)
	var sources []pipeline.Source
	seen := map[string]bool{}
	for _, l := range listings {
		chosen := f.choose(l)
		// Inputs may overlap.
		chosen = slices.DeleteFunc(chosen, func(s pipeline.Source) bool { return seen[s.Name] })
		for _, source := range chosen {
			seen[source.Name] = true
		}
		sources = append(sources, chosen...)
	}
	if len(sources) == 0 {
		return nil, errors.New("no input is left to read; check --include and --exclude")
	}
	return distinct(sources), nil
}

// A listing holds the sources of one input, whose names still lack their prefix.
type listing struct {
	sources []pipeline.Source
	prefix  string
}

func (f Finder) listAll(ctx context.Context, inputs []string) (listings []listing, err error) {
	var passed PassedOver
	for _, input := range inputs {
		found, isFile, err := f.list(ctx, input)
		if err != nil {
			return nil, err
		}
		prefix, err := f.prefixOf(input, isFile, len(inputs) > 1)
		if err != nil {
			return nil, err
		}
		l := listing{sources: found, prefix: prefix}
		slices.SortStableFunc(l.sources, func(a, b pipeline.Source) int { return strings.Compare(a.Name, b.Name) })
		isGivenByItself := isFile && len(found) == 1 && !strings.Contains(found[0].Name, "/")
		var own PassedOver
		if !isGivenByItself {
			l.sources = f.sift(ctx, l, &own)
		}
		if isFile && len(l.sources) == 0 && own.LandXML != "" { // an archive that holds nothing else
			l.sources, own = found, PassedOver{}
			asIfAsked := f
			asIfAsked.LandXML = true
			l.sources = asIfAsked.sift(ctx, l, &own)
		}
		if len(l.sources) == 0 {
			return nil, f.holdsNothing(input, own)
		}
		passed = PassedOver{LandXML: cmp.Or(passed.LandXML, own.LandXML), IFCX: cmp.Or(passed.IFCX, own.IFCX)}
		listings = append(listings, l)
	}
	if f.PassedOver != nil {
		f.PassedOver(passed)
	}
	return listings, nil
}

func (f Finder) holdsNothing(input string, passed PassedOver) error {
	remedy := checkThePath
	switch {
	case passed.LandXML != "":
		remedy = "pass --read landxml to read " + passed.LandXML + " and any other LandXML"
	case passed.IFCX != "":
		remedy = ".ifcx files such as " + passed.IFCX + " are not read, so export them as IFC 4.3"
	}
	return fmt.Errorf("%s holds no %s; %s", input, f.describe(), remedy)
}

// matches reports whether a pattern matches a name with its prefix or without.
func (l listing) matches(pattern, name string) bool {
	if match(pattern, name) {
		return true
	}
	mayNamePrefix := l.prefix != "" && strings.Contains(pattern, "/")
	return mayNamePrefix && match(pattern, l.prefix+name)
}

func (f Finder) list(ctx context.Context, input string) (sources []pipeline.Source, isFile bool, err error) {
	if input == "-" {
		stdin := cmp.Or[io.Reader](f.Stdin, os.Stdin)
		open := func(ctx context.Context) (io.ReadCloser, error) {
			openStdin := func() (io.ReadCloser, error) { return io.NopCloser(stdin), nil }
			return interruptible(ctx, openStdin), nil
		}
		return []pipeline.Source{{Name: "stdin", Open: open}}, true, nil
	}
	list := listLocal
	if s3.IsURL(input) {
		list = f.listS3
	}
	files, isFile, err := list(ctx, input)
	if err != nil {
		return nil, false, err
	}
	return sourcesOf(ctx, files), isFile, ctx.Err()
}

// interruptible returns a reader that gives up when ctx ends, even while its source is waiting for input.
func interruptible(ctx context.Context, open func() (io.ReadCloser, error)) io.ReadCloser {
	reader, writer := io.Pipe()
	stop := context.AfterFunc(ctx, func() { writer.CloseWithError(ctx.Err()) })
	go func() {
		defer stop()
		source, err := open()
		if err == nil {
			_, err = io.Copy(writer, source)
			source.Close()
		}
		writer.CloseWithError(err)
	}()
	return reader
}

// choose applies Include and Exclude, and gives the sources their whole names.
func (f Finder) choose(l listing) (chosen []pipeline.Source) {
	for _, source := range l.sources {
		if f.isChosen(l, source) {
			source.Name = content.ToUTF8(l.prefix + source.Name)
			chosen = append(chosen, source)
		}
	}
	return chosen
}

func (f Finder) isChosen(l listing, source pipeline.Source) bool {
	include, exclude := f.patterns()
	matches := func(pattern string) bool { return l.matches(pattern, source.Name) }
	// What could not be listed may hold an included source, so only Exclude drops it.
	unlisted := source.Err != nil && !content.IsModel(source.Name) && !content.MayBeLandXML(source.Name)
	included := len(include) == 0 || unlisted || slices.ContainsFunc(include, matches)
	return included && !slices.ContainsFunc(exclude, matches)
}

// distinct numbers repeated names, which an archive may have.
func distinct(sources []pipeline.Source) []pipeline.Source {
	taken := map[string]bool{}
	for i, source := range sources {
		for n := 2; taken[sources[i].Name]; n++ {
			sources[i].Name = fmt.Sprintf("%s (%d)", source.Name, n)
		}
		taken[sources[i].Name] = true
	}
	return sources
}
