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

func listLocal(ctx context.Context, input string) (files []file, isFile bool, err error) {
	info, err := os.Stat(input)
	if err != nil {
		return nil, false, fmt.Errorf("the input %s cannot be read: %w; check the path, and that it is mounted", input, causeOf(err))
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
		if info, err := os.Stat(folder + sidecar); err == nil && info.Mode().IsRegular() {
			files = append(files, localFile(folder+sidecar, sidecar, info))
		}
	}
	return files, true, nil
}

// sidecarNames returns the names that the sidecar of a file that was given by itself may have.
func sidecarNames(name string) []string {
	return []string{stem(name) + ".PRJ", stem(name) + ".prj", name + ".prj"}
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
	links   [][2]string // path and name
	visited map[string]bool
}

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
		path, name := filepath.Join(folder, entry.Name()), prefix+entry.Name()
		if entry.IsDir() {
			w.enter(ctx, path, name)
			continue
		}
		if entry.Type()&fs.ModeSymlink == 0 && !isWanted(name) {
			continue
		}
		switch info, err := os.Stat(path); {
		case err == nil && info.IsDir():
			w.links = append(w.links, [2]string{path, name})
		case errors.Is(err, fs.ErrNotExist) && filepath.Ext(name) == "": // perhaps a share that is not mounted
			w.files = append(w.files, file{name: name, err: unreadable(err)})
		case !isWanted(name):
		case err != nil:
			w.files = append(w.files, file{name: name, err: unreadable(err)})
		case info.Mode().IsRegular():
			w.files = append(w.files, localFile(path, name, info))
		}
	}
	return err
}

func (w *walker) enter(ctx context.Context, folder, name string) {
	if err := w.walk(ctx, folder, name+"/"); err != nil {
		w.files = append(w.files, file{name: name, err: unreadable(err)})
	}
}

func (w *walker) followLinks(ctx context.Context) {
	for i := 0; i < len(w.links); i++ {
		w.enter(ctx, w.links[i][0], w.links[i][1])
	}
}
