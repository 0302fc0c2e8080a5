// Package s3wire carries the requests of an S3 client. It is the one place where they are timed, tried again, and
// signed for the bucket's own region and the server's own clock.
package s3wire

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"time"

	"github.com/aws/aws-sdk-go-v2/aws"
	"golang.org/x/sync/semaphore"
)

// Transport is an [http.RoundTripper] for a client that tries each request only once itself.
type Transport struct {
	Base        http.RoundTripper
	Credentials aws.CredentialsProvider // nil for anonymous requests
	// Timeout is how long a request may make no progress. 0 means for ever.
	Timeout time.Duration
	// Path is that of the endpoint, which comes before the bucket's name.
	Path *url.URL
	// IsAWS says that the host is Amazon's own for a region, and so changes with it.
	IsAWS bool

	patience, longestPause time.Duration // replace the policy's, unless they are 0

	mu     sync.Mutex
	region string        // of the bucket, once a server has named it
	ahead  time.Duration // how far the server's clock is ahead of this machine's
	health health
}

// heldBytes bounds the uploads that are in memory, where they wait in case they must be sent again.
// One of up to smallBytes does not queue for room, so that the renewal of a lease never waits behind large ones.
const (
	heldBytes  = 64 << 20
	smallBytes = 4 << 10
)

var held = sync.OnceValue(func() *semaphore.Weighted { return semaphore.NewWeighted(heldBytes) })

// RoundTrip returns a response that is not worth another try. All but the content of an object has been read by then.
func (t *Transport) RoundTrip(request *http.Request) (*http.Response, error) {
	isSignedAsItGoes := strings.HasPrefix(request.Header.Get(payloadHeader), "STREAMING-")
	if isSignedAsItGoes || request.ContentLength < 0 { // which chainage never does, but other users of a client may
		return t.Base.RoundTrip(request)
	}
	var body []byte
	if request.Body != nil {
		defer request.Body.Close()
		if request.ContentLength > smallBytes {
			weight := min(request.ContentLength, heldBytes)
			if err := held().Acquire(request.Context(), weight); err != nil {
				return nil, err
			}
			defer held().Release(weight)
		}
		body = make([]byte, request.ContentLength)
		if _, err := io.ReadFull(request.Body, body); err != nil {
			return nil, err
		}
	}
	tries := t.newTries()
	response, err := t.persist(request, body, tries)
	if err == nil && isContent(request, response) {
		response.Body = newDownload(t, request, response)
	}
	return response, err
}

// persist sends a request until the answer is final or the tries are used up.
func (t *Transport) persist(request *http.Request, body []byte, tries *tries) (*http.Response, error) {
	ctx := request.Context()
	for {
		sent, err := t.prepare(request)
		if err != nil {
			return nil, err
		}
		response, text, err := t.exchange(sent, body)
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		if err == nil && tries.mayCorrect() && t.learn(sent, response, text) {
			tries.corrections++
			continue
		}
		fault := faultOf(response, text, err)
		if fault == none {
			t.setHealth(answering)
			if err := checkRegion(response, text); err != nil {
				return nil, err
			}
			if t.Credentials == nil && response.StatusCode == http.StatusForbidden {
				noteAnonymity(response, text)
			}
			return response, nil
		}
		if tries.pause(ctx, fault) {
			continue
		}
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		t.setHealth(failing)
		return nil, tries.failure(response, text, err)
	}
}

// exchange tries a request once. Unless the response is the content of an object, it also returns its text.
func (t *Transport) exchange(request *http.Request, body []byte) (*http.Response, []byte, error) {
	const longestText = 64 << 20
	watch := newWatch(request.Context(), t.Timeout)
	request = request.WithContext(watch.ctx)
	request.Body = http.NoBody
	if len(body) > 0 {
		request.Body = io.NopCloser(watch.sending(bytes.NewReader(body)))
	}
	response, err := t.Base.RoundTrip(request)
	if err != nil {
		return nil, nil, watch.end(err)
	}
	response.Body = watch.receiving(response.Body)
	if isContent(request, response) {
		return response, nil, nil
	}
	text, err := io.ReadAll(io.LimitReader(response.Body, longestText))
	response.Body.Close()
	response.Body = io.NopCloser(bytes.NewReader(text))
	if err == nil && response.StatusCode == http.StatusOK && promisesDocument(request) && !isWhole(text) {
		err = errUnfinished
	}
	return response, text, err
}

// noteAnonymity adds the likeliest cause to the message of a refusal, which the client hands on as its error.
func noteAnonymity(response *http.Response, text []byte) {
	const end = "</Message>"
	const note = " (no AWS credentials are set, so the request was anonymous)"
	text = bytes.Replace(text, []byte(end), []byte(note+end), 1)
	response.Body = io.NopCloser(bytes.NewReader(text))
	response.ContentLength = int64(len(text))
}

// isContent tells the content of an object from a listing or an error.
func isContent(request *http.Request, response *http.Response) bool {
	query := request.URL.Query()
	isListing := query.Has("list-type") || query.Has("location") || query.Has("uploads") || query.Has("uploadId")
	return request.Method == http.MethodGet && response.StatusCode < http.StatusMultipleChoices && !isListing
}

// checkRegion explains a redirection that could not be followed.
func checkRegion(response *http.Response, text []byte) error {
	status := response.StatusCode
	isRedirection := status == http.StatusMovedPermanently || status == http.StatusTemporaryRedirect
	region := regionNamedBy(response, text)
	if !isRedirection || region == "" {
		return nil
	}
	return fmt.Errorf("the bucket is in the region %s; set AWS_REGION=%[1]s, and any endpoint to that region's", region)
}
