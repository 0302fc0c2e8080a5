package s3wire

import (
	"bytes"
	"cmp"
	"context"
	"crypto/tls"
	"encoding/xml"
	"errors"
	"fmt"
	"math/rand/v2"
	"net/http"
	"slices"
	"strings"
	"time"
)

// A fault is why a try is worth repeating.
type fault int

const (
	none      fault = iota
	stalled         // no progress for the timeout
	throttled       // the server asks for patience
	broken          // a cut connection, or an error of the server's own
	hopeless        // nothing that another try would mend
)

// The policy. Pauses double from the first to the longest, and each is shortened at random by up to a half.
const (
	mostStalls       = 3
	mostBreaks       = 8
	throttlePatience = 90 * time.Second
	firstPause       = 100 * time.Millisecond
	longestPause     = 3 * time.Second

	// A server that has never answered gets fewer tries, so that a mistyped address fails soon. One that has just
	// failed a request gets fewer still, so that a run ends soon.
	mostAtFirst      = 5
	mostWhileFailing = 2
	mostCorrections  = 2
)

type health int

const (
	unknown health = iota
	answering
	failing
)

func (t *Transport) setHealth(h health) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.health = h
}

// tries counts those of one request.
type tries struct {
	transport                          *Transport
	throttledSince                     time.Time
	count, stalls, breaks, corrections int
}

func (t *Transport) newTries() *tries { return &tries{transport: t} }

func (t *tries) mayCorrect() bool { return t.corrections < mostCorrections }

// pause waits for the next try, and reports whether there is to be one.
func (t *tries) pause(ctx context.Context, f fault) bool {
	t.count++
	switch {
	case f == stalled:
		t.stalls++
	case f == broken:
		t.breaks++
	case f == throttled && t.throttledSince.IsZero():
		t.throttledSince = time.Now()
	}
	patience := cmp.Or(t.transport.patience, throttlePatience)
	t.transport.mu.Lock()
	h := t.transport.health
	t.transport.mu.Unlock()
	switch {
	case f == hopeless, t.stalls >= mostStalls, t.breaks >= mostBreaks:
		return false
	case f == throttled && time.Since(t.throttledSince) > patience:
		return false
	case h == unknown && t.breaks >= mostAtFirst, h == failing && t.count >= mostWhileFailing:
		return false
	}
	longest := min(firstPause<<min(t.count-1, 10), cmp.Or(t.transport.longestPause, longestPause))
	select {
	case <-time.After(longest - rand.N(longest/2)):
		return true
	case <-ctx.Done():
		return false
	}
}

// failure describes the last of the tries.
func (t *tries) failure(response *http.Response, text []byte, err error) error {
	if _, isUntrusted := errors.AsType[*tls.CertificateVerificationError](err); isUntrusted {
		return fmt.Errorf("%w; name the file of its authority's certificate in AWS_CA_BUNDLE", err)
	}
	if err == nil {
		err = fmt.Errorf("the server answers %s %s", response.Status, refusalIn(text).Code)
	}
	if errors.Is(err, errStalled) {
		const format = "it stalled for %s, and %d tries did not help; raise --timeout if the link is that slow"
		return fmt.Errorf(format, t.transport.Timeout, t.count)
	}
	// The client would put words of its own in the place of any that hold "EOF".
	words := strings.ReplaceAll(err.Error(), "EOF", "end of the connection")
	return fmt.Errorf("%s, after %d tries", words, t.count)
}

// A refusal is the document in which S3 says what is wrong.
type refusal struct {
	XMLName               xml.Name `xml:"Error"`
	Code, Message, Region string
}

func refusalIn(text []byte) (r refusal) {
	if bytes.Contains(text, []byte("<Error")) {
		xml.Unmarshal(text, &r) // any other document leaves it empty
	}
	return r
}

var errUnfinished = errors.New("the server's answer breaks off")

// promisesDocument reports whether a success must come with XML. S3 sends the status of a copy before its outcome, so
// an answer that ends early, even in good order, says nothing.
func promisesDocument(request *http.Request) bool {
	query := request.URL.Query()
	isCopy := request.Header.Get("X-Amz-Copy-Source") != ""
	isMultipart := request.Method == http.MethodPost && (query.Has("uploads") || query.Has("uploadId"))
	return isCopy || isMultipart || query.Has("list-type")
}

// isWhole reports whether a document closes its first element.
func isWhole(text []byte) bool {
	decoder := xml.NewDecoder(bytes.NewReader(text))
	for {
		token, err := decoder.Token()
		if err != nil {
			return false
		}
		if _, isRoot := token.(xml.StartElement); isRoot {
			return decoder.Skip() == nil
		}
	}
}

// faultOf also looks into a success, since a copy may fail after its status has been sent.
func faultOf(response *http.Response, text []byte, err error) fault {
	_, isUntrusted := errors.AsType[*tls.CertificateVerificationError](err)
	_, isNoTLS := errors.AsType[tls.RecordHeaderError](err)
	switch {
	case errors.Is(err, errStalled):
		return stalled
	case isUntrusted || isNoTLS:
		return hopeless
	case err != nil:
		return broken
	}
	status, code := response.StatusCode, refusalIn(text).Code
	passing := []int{
		http.StatusRequestTimeout, http.StatusInternalServerError, http.StatusBadGateway, http.StatusGatewayTimeout,
	}
	switch {
	case status == http.StatusServiceUnavailable, status == http.StatusTooManyRequests, code == "SlowDown":
		return throttled
	case slices.Contains(passing, status), code != "" && status == http.StatusOK:
		return broken
	case code == "RequestTimeout", code == "ConditionalRequestConflict", code == "OperationAborted":
		return broken
	}
	return none
}
