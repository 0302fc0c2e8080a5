package readers

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"path"
	"strings"

	"github.com/minio/minio-go/v7"

	"github.com/chainage/chainage/pipeline/s3"
)

// listS3 takes an address for one object if there is one with that key, and otherwise for a folder. An
// empty object may be only the marker of a folder.
func (f Finder) listS3(ctx context.Context, input string) (files []file, isFile bool, err error) {
	at, err := s3.OpenWithTimeout(input, f.Timeout)
	if err != nil {
		return nil, false, err
	}
	failure := func(err error) error {
		const remedy = "check the address, the endpoint and the credentials"
		return fmt.Errorf("the input %s cannot be listed: %w; %s", input, err, remedy)
	}
	if at.Key != "" && !strings.HasSuffix(at.Key, "/") {
		files, err = objectWithSidecars(ctx, at)
		if err != nil {
			return nil, false, failure(err)
		}
		if len(files) > 0 && files[0].size > 0 {
			return files, true, nil
		}
		at.Key += "/"
	}
	below, err := objectsBelow(ctx, at)
	isEmptyFile := len(files) > 0 && len(below) == 0 && isWanted(files[0].name)
	if isEmptyFile {
		return files, true, nil
	}
	if err != nil {
		return nil, false, failure(err)
	}
	return below, false, nil
}

// objectWithSidecars returns the object with exactly the location's key and then its sidecars, or none.
func objectWithSidecars(ctx context.Context, at *s3.Location) (files []file, err error) {
	folder, base := path.Split(at.Key)
	names := append([]string{base}, sidecarNames(base)...)
	for _, name := range names {
		object, err := at.Client.StatObject(ctx, at.Bucket, folder+name, minio.StatObjectOptions{})
		switch {
		case err == nil:
			files = append(files, objectFile(at, name, object))
		case !isAbsent(err):
			return nil, err
		case len(files) == 0:
			return nil, nil
		}
	}
	return files, nil
}

// isAbsent reports whether an error may mean that a key does not exist. Such a key is forbidden rather than not found
// for those who may not list all.
func isAbsent(err error) bool {
	status := minio.ToErrorResponse(err).StatusCode
	return status == http.StatusNotFound || status == http.StatusForbidden
}

// objectsBelow returns the wanted objects under a prefix, to any depth.
func objectsBelow(ctx context.Context, at *s3.Location) (files []file, err error) {
	options := minio.ListObjectsOptions{Prefix: at.Key, Recursive: true}
	for object := range at.Client.ListObjectsIter(ctx, at.Bucket, options) {
		if object.Err != nil {
			return nil, object.Err
		}
		name := strings.TrimPrefix(object.Key, at.Key)
		isMarker := name == "" || strings.HasSuffix(name, "/")
		if !isMarker && isWanted(name) {
			files = append(files, objectFile(at, name, object))
		}
	}
	return files, nil
}

func objectFile(at *s3.Location, name string, object minio.ObjectInfo) file {
	f := file{name: name, size: object.Size}
	if object.ETag != "" {
		f.version = fmt.Sprint(object.Size, " ", object.ETag)
	}
	f.open = func(ctx context.Context) (io.ReadCloser, error) {
		return &download{ctx: ctx, at: at, object: object}, nil
	}
	return f
}

// A download reads one version of an object. The client retries requests, and resumes a body that breaks off.
type download struct {
	ctx    context.Context
	at     *s3.Location
	object minio.ObjectInfo

	body   io.ReadCloser
	offset int64 // of the next byte of body
}

func (d *download) Read(p []byte) (int, error) {
	n, err := d.ReadAt(p, d.offset)
	if n > 0 && err == io.EOF {
		err = nil
	}
	return n, err
}

// ReadAt goes on with the open response if it can, so that reading in order costs one request.
func (d *download) ReadAt(p []byte, offset int64) (n int, err error) {
	left := max(d.object.Size-offset, 0)
	want := min(int64(len(p)), left)
	if want > 0 {
		err = d.seek(offset)
	}
	if want > 0 && err == nil {
		n, err = io.ReadFull(d.body, p[:want])
		d.offset += int64(n)
	}
	if err != nil {
		d.Close()
		return n, fmt.Errorf("it cannot be fetched: %v; the next run tries again", err)
	}
	if n < len(p) {
		return n, io.EOF
	}
	return n, nil
}

func (d *download) seek(offset int64) (err error) {
	if d.body != nil && d.offset == offset {
		return nil
	}
	d.Close()
	var options minio.GetObjectOptions
	options.SetMatchETag(d.object.ETag) // which refuses only an empty tag
	if offset > 0 {
		options.SetRange(offset, 0)
	}
	d.offset = offset
	core := minio.Core{Client: d.at.Client}
	d.body, _, _, err = core.GetObject(d.ctx, d.at.Bucket, d.object.Key, options)
	return err
}

func (d *download) Close() error {
	if d.body != nil {
		d.body.Close()
		d.body = nil
	}
	return nil
}
