package s3wire

import (
	"bytes"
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

	// A server that has never answered gets fewer tries, so that a mistyped address fails soon. One that has just failed
	// a request gets fewer still, so that a run ends soon.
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
	start                              time.Time
	count, stalls, breaks, corrections int
}

func (t *Transport) newTries() *tries { return &tries{transport: t, start: time.Now()} }

func (t *tries) mayCorrect() bool { return t.corrections < mostCorrections }

// pause waits for the next try, and reports whether there is to be one.
func (t *tries) pause(ctx context.Context, f fault) bool {
	t.count++
	if f == stalled {
		t.stalls++
	} else if f == broken {
		t.breaks++
	}
	t.transport.mu.Lock()
	h := t.transport.health
	t.transport.mu.Unlock()
	switch {
	case f == hopeless, t.stalls >= mostStalls, t.breaks >= mostBreaks:
		return false
	case f == throttled && time.Since(t.start) > throttlePatience:
		return false
	case h == unknown && t.breaks >= mostAtFirst, h == failing && t.count >= mostWhileFailing:
		return false
	}
	longest := min(firstPause<<min(t.count-1, 10), longestPause)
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
	case slices.Contains(passing, status), code == "RequestTimeout", code != "" && status == http.StatusOK:
		return broken
	}
	return none
}
