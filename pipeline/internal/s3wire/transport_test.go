package s3wire

import (
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"
)

// A script answers each try, counted from 1, with no network.
type script struct {
	tries  int
	answer func(try int, w http.ResponseWriter, r *http.Request)
}

func (s *script) RoundTrip(r *http.Request) (*http.Response, error) {
	s.tries++
	w := httptest.NewRecorder()
	s.answer(s.tries, w, r)
	return w.Result(), nil
}

func send(t *testing.T, transport *Transport, method, address, body string) (string, error) {
	transport.longestPause = time.Microsecond
	request, _ := http.NewRequestWithContext(t.Context(), method, address, strings.NewReader(body))
	response, err := transport.RoundTrip(request)
	if err != nil {
		return "", err
	}
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	return string(text), err
}

func failFirst(count, status int) *script {
	return &script{answer: func(try int, w http.ResponseWriter, r *http.Request) {
		if try <= count {
			w.WriteHeader(status)
		}
		io.Copy(w, r.Body)
	}}
}

func TestALongSpellOfSlowDownIsWaitedOut(t *testing.T) {
	server := failFirst(100, http.StatusServiceUnavailable)
	echo, err := send(t, &Transport{Base: server}, http.MethodPut, "http://store.invalid/lake/a", "rows")
	if echo != "rows" || err != nil || server.tries != 101 {
		t.Errorf("%d tries give %q, %v", server.tries, echo, err)
	}
}

func TestEndlessSlowDownFails(t *testing.T) {
	transport := &Transport{Base: failFirst(1<<30, http.StatusServiceUnavailable), patience: time.Millisecond}
	_, err := send(t, transport, http.MethodPut, "http://store.invalid/lake/a", "")
	if err == nil || !strings.Contains(err.Error(), "503") {
		t.Errorf("the error is %v", err)
	}
}

func TestTheTriesDependOnWhatTheServerDidBefore(t *testing.T) {
	for before, want := range map[health]int{unknown: 5, answering: 8, failing: 2} {
		server := failFirst(100, http.StatusInternalServerError)
		_, err := send(t, &Transport{Base: server, health: before}, http.MethodPut, "http://store.invalid/lake/a", "")
		if err == nil || server.tries != want {
			t.Errorf("%d tries give %v, want %d", server.tries, err, want)
		}
	}
}

func TestASmallUploadDoesNotQueueBehindLargeOnes(t *testing.T) {
	held().Acquire(t.Context(), heldBytes)
	defer held().Release(heldBytes)
	echo, err := send(t, &Transport{Base: failFirst(0, 0)}, http.MethodPut, "http://store.invalid/lake/a", "lease")
	if echo != "lease" || err != nil {
		t.Errorf("it gives %q, %v", echo, err)
	}
}

func TestABucketIsFollowedToItsRegionsHost(t *testing.T) {
	for _, c := range []struct{ from, region, to string }{
		{"lake.s3.dualstack.us-east-1.amazonaws.com", "eu-west-2", "lake.s3.eu-west-2.amazonaws.com"},
		{"s3.amazonaws.com", "eu-west-2", "s3.eu-west-2.amazonaws.com"},
		{"lake.s3.cn-north-1.amazonaws.com.cn", "cn-northwest-1", "lake.s3.cn-northwest-1.amazonaws.com.cn"},
	} {
		server := &script{answer: func(try int, w http.ResponseWriter, r *http.Request) {
			if try == 1 {
				w.Header().Set("X-Amz-Bucket-Region", c.region)
				w.WriteHeader(http.StatusMovedPermanently)
			}
			io.WriteString(w, r.URL.Host)
		}}
		host, err := send(t, &Transport{Base: server, IsAWS: true}, http.MethodGet, "https://"+c.from+"/a", "")
		if host != c.to || err != nil {
			t.Errorf("%s leads to %q, %v", c.from, host, err)
		}
	}
}
