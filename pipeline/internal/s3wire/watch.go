package s3wire

import (
	"context"
	"errors"
	"io"
	"math"
	"time"
)

var errStalled = errors.New("stalled")

// A watch cancels one try when it has made no progress for a while. The time that the caller takes between two reads of
// a response does not count.
type watch struct {
	ctx     context.Context
	cancel  context.CancelCauseFunc
	timer   *time.Timer
	timeout time.Duration
	body    io.ReadCloser
	err     error // that ended the body
}

func newWatch(ctx context.Context, timeout time.Duration) *watch {
	if timeout == 0 {
		timeout = math.MaxInt64
	}
	w := &watch{timeout: timeout}
	w.ctx, w.cancel = context.WithCancelCause(ctx)
	w.timer = time.AfterFunc(timeout, func() { w.cancel(errStalled) })
	return w
}

// end stops the watch, and returns the true cause of an error.
func (w *watch) end(err error) error {
	w.timer.Stop()
	if errors.Is(context.Cause(w.ctx), errStalled) {
		err = errStalled
	}
	w.cancel(nil)
	return err
}

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }

// sending returns a request's body. Each read of it shows that the bytes before have gone.
func (w *watch) sending(body io.Reader) io.Reader {
	return readerFunc(func(p []byte) (int, error) {
		w.timer.Reset(w.timeout)
		return body.Read(p)
	})
}

func (w *watch) receiving(body io.ReadCloser) io.ReadCloser {
	w.timer.Stop()
	w.body = body
	return w
}

func (w *watch) Read(p []byte) (int, error) {
	if w.err != nil {
		return 0, w.err
	}
	w.timer.Reset(w.timeout)
	n, err := w.body.Read(p)
	w.timer.Stop()
	if err != nil && err != io.EOF {
		err = w.end(err)
		w.err = err
	}
	return n, err
}

func (w *watch) Close() error {
	defer w.end(nil)
	return w.body.Close()
}
