package readers

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

const checkThePath = "check the path, and that it is mounted"

func listLocal(ctx context.Context, input string) (files []file, isFile bool, err error) {
	info, err := os.Stat(input)
	if err != nil {
		return nil, false, fmt.Errorf("the input %s cannot be read: %w; %s", input, causeOf(err), checkThePath)
	}
	if info.IsDir() {
		w := walker{visited: map[string]bool{}}
		if err := w.walk(ctx, input, ""); err != nil {
			return nil, false, fmt.Errorf("the input %s cannot be listed: %w", input, causeOf(err))
		}
		w.followLinks(ctx)
		return w.files, false, nil
	}
	folder, name := filepath.Split(input)
	files = []file{localFile(input, name, info)}
	for _, sidecar := range sidecarNames(name) {
		info, err := os.Stat(folder + sidecar)
		if err == nil && info.Mode().IsRegular() {
			files = append(files, localFile(folder+sidecar, sidecar, info))
		}
	}
	return files, true, nil
}

// causeOf drops the path from an error whose message names the file anyway.
func causeOf(err error) error {
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		return inner.Err
	}
	return err
}

func unreadable(err error) error {
	return fmt.Errorf("it cannot be opened (%w); check that it exists and may be read", causeOf(err))
}

func localFile(path, name string, info fs.FileInfo) file {
	f := file{name: name, size: info.Size()}
	f.open = func(ctx context.Context) (io.ReadCloser, error) {
		if !info.Mode().IsRegular() { // even opening a pipe may wait for ever
			return interruptible(ctx, func() (io.ReadCloser, error) { return os.Open(path) }), nil
		}
		opened, err := os.Open(path)
		if err != nil {
			return nil, unreadable(err)
		}
		return opened, nil
	}
	if info.Mode().IsRegular() {
		f.version = fmt.Sprint(info.Size(), " ", info.ModTime().UnixNano(), " ", changeTime(path))
	}
	return f
}

// A walker lists a folder to any depth. It follows links to folders last, and enters no folder twice, so that loops end
// and a folder that is also linked to keeps its own name.
type walker struct {
	files   []file
	links   []link
	visited map[string]bool
}

// A link leads to a folder.
type link struct{ path, name string }

func (w *walker) walk(ctx context.Context, folder, prefix string) error {
	real, err := filepath.EvalSymlinks(folder)
	if err == nil {
		real, err = filepath.Abs(real)
	}
	if err != nil || w.visited[real] || ctx.Err() != nil {
		return err
	}
	w.visited[real] = true
	entries, err := os.ReadDir(folder)
	for _, entry := range entries {
		path := filepath.Join(folder, entry.Name())
		name := prefix + entry.Name()
		isLink := entry.Type()&fs.ModeSymlink != 0
		if entry.IsDir() {
			w.enter(ctx, path, name)
		} else if isLink || isWanted(name) {
			w.add(path, name)
		}
	}
	return err
}

// add takes note of a file, or of what a link leads to.
func (w *walker) add(path, name string) {
	info, err := os.Stat(path)
	switch {
	case err == nil && info.IsDir():
		w.links = append(w.links, link{path: path, name: name})
	case errors.Is(err, fs.ErrNotExist) && filepath.Ext(name) == "": // perhaps a share that is not mounted
		w.addUnreadable(name, err)
	case !isWanted(name):
	case err != nil:
		w.addUnreadable(name, err)
	case info.Mode().IsRegular():
		w.files = append(w.files, localFile(path, name, info))
	}
}

func (w *walker) addUnreadable(name string, err error) {
	w.files = append(w.files, file{name: name, err: unreadable(err)})
}

func (w *walker) enter(ctx context.Context, folder, name string) {
	if err := w.walk(ctx, folder, name+"/"); err != nil {
		w.addUnreadable(name, err)
	}
}

func (w *walker) followLinks(ctx context.Context) {
	for i := 0; i < len(w.links); i++ { // entering one may add more
		w.enter(ctx, w.links[i].path, w.links[i].name)
	}
}
