package s3wire

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strconv"
	"strings"
)

// A download is the content of an object. Where it stalls or breaks off, it goes on with a request for the rest of the
// same version.
type download struct {
	transport *Transport
	request   *http.Request
	body      io.ReadCloser
	tries     *tries

	offset int64  // in the object, of the next byte
	last   string // the end of the range that was asked for, or empty
	err    error
}

func newDownload(t *Transport, request *http.Request, response *http.Response) *download {
	d := &download{transport: t, request: request.Clone(request.Context()), body: response.Body, tries: t.newTries()}
	if tag := cmp.Or(request.Header.Get("If-Match"), response.Header.Get("ETag")); tag != "" {
		d.request.Header.Set("If-Match", tag)
	}
	if response.StatusCode == http.StatusPartialContent {
		span, _, _ := strings.Cut(strings.TrimPrefix(response.Header.Get("Content-Range"), "bytes "), "/")
		first, last, _ := strings.Cut(span, "-")
		d.offset, _ = strconv.ParseInt(first, 10, 64)
		d.last = last
	}
	return d
}

func (d *download) Read(p []byte) (int, error) {
	for d.err == nil {
		n, err := d.body.Read(p)
		d.offset += int64(n)
		if n > 0 {
			d.tries = d.transport.newTries()
		}
		if err == nil || err == io.EOF {
			return n, err
		}
		if n > 0 { // the next read meets the error again
			return n, nil
		}
		d.body.Close()
		d.err = d.resume(err)
	}
	return 0, d.err
}

func (d *download) resume(cause error) error {
	ctx := d.request.Context()
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	if !d.tries.pause(ctx, faultOf(nil, nil, cause)) {
		return cmp.Or(context.Cause(ctx), d.tries.failure(nil, nil, cause))
	}
	d.request.Header.Set("Range", fmt.Sprintf("bytes=%d-%s", d.offset, d.last))
	response, err := d.transport.persist(d.request, nil, d.tries)
	if err != nil {
		return err
	}
	d.body = response.Body
	switch response.StatusCode {
	case http.StatusPartialContent:
		return nil
	case http.StatusOK: // the server knows no ranges
		if _, err := io.CopyN(io.Discard, d.body, d.offset); err != nil {
			d.body.Close()
			return d.resume(err)
		}
		return nil
	case http.StatusPreconditionFailed:
		return errors.New("the object was replaced while it was being read")
	}
	return fmt.Errorf("the server answers %s to a request for the rest", response.Status)
}

func (d *download) Close() error { return d.body.Close() }
