package main

import (
	"crypto/tls"
	"encoding/pem"
	"fmt"
	"io"
	"log"
	"maps"
	"net/http"
	"net/http/httptest"
	"os/exec"
	"strings"
	"sync/atomic"
	"testing"
	"time"
)

const lockKey = "out/.chainage-run.lock"

// s3Night returns the arguments of a run from the bucket to the bucket.
func s3Night(flags ...string) []string {
	return append([]string{"convert", "s3://lake/in", "-o", "s3://lake/out", "--overwrite"}, flags...)
}

// says runs chainage, requires an exit code and some texts among all that it prints, and returns that.
func says(t *testing.T, code int, arguments []string, texts ...string) string {
	t.Helper()
	command := exec.Command("chainage", arguments...)
	output, err := command.CombinedOutput()
	if command.ProcessState.ExitCode() != code {
		t.Fatalf("%v gives %v, want exit code %d\n%s", arguments, err, code, output)
	}
	words := strings.Join(strings.Fields(string(output)), " ")
	for _, text := range texts {
		if !strings.Contains(words, text) {
			t.Errorf("%q is missing from\n%s", text, output)
		}
	}
	return words
}

func bucketWithRoad(t *testing.T) *bucket {
	b := newBucket(t)
	b.put("in/road.ifc", get(t, archive, "road/ring-road.ifc"))
	return b
}

// secondNight returns a bucket that has an output, and an input that has changed since.
func secondNight(t *testing.T) *bucket {
	b := bucketWithRoad(t)
	chainage(t, s3Night()...)
	b.put("in/road.ifc", strings.ReplaceAll(get(t, "in/road.ifc"), "Ring", "King"))
	return b
}

func refuse(w http.ResponseWriter, status int, code, more string) {
	w.WriteHeader(status)
	fmt.Fprintf(w, "<Error><Code>%s</Code><Message>%[1]s</Message>%s</Error>", code, more)
}

func s3Refusal(status int, code string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) { refuse(w, status, code, "") }
}

// stall answers nothing more until the client has gone.
func stall(_ http.ResponseWriter, r *http.Request) {
	io.Copy(io.Discard, r.Body)
	<-r.Context().Done()
}

// sendPart sends a server's answer up to a share of its body.
func sendPart(server http.Handler, share float64, w http.ResponseWriter, r *http.Request) {
	answer := httptest.NewRecorder()
	server.ServeHTTP(answer, r)
	maps.Copy(w.Header(), answer.Header())
	w.Header().Set("Connection", "close") // or an empty answer would be whole, and its connection used again
	w.WriteHeader(answer.Code)
	w.Write(answer.Body.Next(int(share * float64(answer.Body.Len()))))
	w.(http.Flusher).Flush()
}

func isDownload(r *http.Request) bool {
	return r.Method == http.MethodGet && strings.HasSuffix(r.URL.Path, ".ifc")
}

func isListing(r *http.Request) bool { return r.URL.Query().Has("list-type") }

func isCopy(r *http.Request) bool { return r.Header.Get("X-Amz-Copy-Source") != "" }

func isUpload(r *http.Request) bool {
	return r.Method == http.MethodPut && strings.Contains(r.URL.Path, "staging")
}

func isLocking(r *http.Request) bool {
	return r.Method == http.MethodPut && r.URL.Path == "/lake/"+lockKey
}

// spoilFirst lets a handler answer the first requests of a kind. It returns the count of all of that kind.
func (b *bucket) spoilFirst(count int64, isOfKind func(*http.Request) bool, handler http.HandlerFunc) *atomic.Int64 {
	var seen atomic.Int64
	b.reset(func(w http.ResponseWriter, r *http.Request) bool {
		isSpoilt := isOfKind(r) && seen.Add(1) <= count
		if isSpoilt {
			handler(w, r)
		}
		return isSpoilt
	})
	return &seen
}

const always = 1 << 30

func TestS3AStallFailsTheRunAndFreesTheLease(t *testing.T) {
	for name, isOfKind := range map[string]func(*http.Request) bool{
		"download": isDownload,
		"upload":   isUpload,
		"listing":  func(r *http.Request) bool { return r.URL.Query().Get("prefix") == "out/" },
	} {
		t.Run(name, func(t *testing.T) {
			b := secondNight(t)
			earlier := b.contents("out/")
			seen := b.spoilFirst(always, isOfKind, func(w http.ResponseWriter, r *http.Request) {
				if r.Method == http.MethodGet && r.Header.Get("Range") == "" {
					sendPart(b.handler, 0.5, w, r)
				}
				stall(w, r)
			})
			says(t, 1, s3Night("--timeout", "0.3"), "stalled", "--timeout")
			if seen.Load() < 3 || b.count("DELETE /lake/"+lockKey) == 0 || !maps.Equal(b.contents("out/"), earlier) {
				t.Errorf("it was not retried, or the output has changed, or the lease is left: %q", b.requests)
			}
		})
	}
}

func TestS3ASideFileThatStallsCostsItsOwnSource(t *testing.T) {
	b := bucketWithRoad(t)
	b.put("in/other.ifc", get(t, "in/road.ifc"))
	b.put("in/other.prj", "EPSG:25832")
	b.spoilFirst(always, func(r *http.Request) bool { return strings.HasSuffix(r.URL.Path, ".prj") }, stall)
	says(t, 3, s3Night("--timeout", "0.3", "--json"), "stalled", `"converted": 1`, `"failed": 1`)
}

func TestS3ANightOutlastsPassingFaults(t *testing.T) {
	b := secondNight(t)
	cut := func(w http.ResponseWriter, r *http.Request) {
		sendPart(b.handler, 0.5, w, r)
		panic(http.ErrAbortHandler)
	}
	end := func(w http.ResponseWriter, r *http.Request) { sendPart(b.handler, 0.5, w, r) }
	blank := func(w http.ResponseWriter, _ *http.Request) { io.WriteString(w, "  \n") }
	isReport := func(r *http.Request) bool { return r.Method+r.URL.Path == "GET/lake/out/report.json" }
	for i, fault := range []struct {
		name     string
		isOfKind func(*http.Request) bool
		handler  http.HandlerFunc
	}{
		{"a stalled download", isDownload, stall},
		{"a stalled upload", isUpload, stall},
		{"a cut download", isDownload, cut},
		{"a cut listing", isListing, cut},
		{"a listing that ends early", isListing, end},
		{"a cut report", isReport, cut},
		{"a copy that fails inside a 200", isCopy, s3Refusal(200, "InternalError")},
		{"a copy with a blank 200", isCopy, blank},
		{"SlowDown", isUpload, s3Refusal(503, "SlowDown")},
		{"a conflict over the lock", isLocking, s3Refusal(409, "ConditionalRequestConflict")},
		{"a lock whose answer is lost", isLocking, func(_ http.ResponseWriter, r *http.Request) {
			b.handler.ServeHTTP(httptest.NewRecorder(), r)
			panic(http.ErrAbortHandler)
		}},
	} {
		t.Log(fault.name)
		b.put("in/road.ifc", strings.ReplaceAll(get(t, archive, "road/ring-road.ifc"), "Ring", fmt.Sprint("Ring", i)))
		seen := b.spoilFirst(2, fault.isOfKind, fault.handler)
		chainage(t, s3Night("--timeout", "0.5")...)
		b.equalsLocal()
		if seen.Load() < 3 {
			t.Errorf("%s is met only %d times", fault.name, seen.Load())
		}
	}
}

func TestS3ACopyThatKeepsFailingInsideA200IsNoSuccess(t *testing.T) {
	b := secondNight(t)
	earlier := b.contents("out/")
	b.spoilFirst(always, isCopy, s3Refusal(200, "InternalError"))
	says(t, 1, s3Night(), "InternalError")
	if !maps.Equal(b.contents("out/"), earlier) {
		t.Error("the output has changed")
	}
}

func TestS3ALeaseIsAsOldAsTheServerSays(t *testing.T) {
	for name, ahead := range map[string]time.Duration{"a fast clock": -time.Hour, "a slow clock": time.Hour} {
		t.Run(name, func(t *testing.T) {
			b := bucketWithRoad(t)
			now := func() time.Time { return time.Now().Add(ahead).UTC() }
			b.reset(func(w http.ResponseWriter, r *http.Request) bool {
				w.Header().Set("Date", now().Format(http.TimeFormat))
				signed, _ := time.Parse("20060102T150405Z", r.Header.Get("X-Amz-Date"))
				if now().Sub(signed).Abs() > 15*time.Minute {
					refuse(w, 403, "RequestTimeTooSkewed", "")
					return true
				}
				r.Header.Del("X-Amz-Date") // which gofakes3 would hold to this machine's clock
				return false
			})
			b.store(lockKey, "other", now().Add(-time.Minute))
			says(t, 1, s3Night(), "another run is writing")
			b.store(lockKey, "other", now().Add(-6*time.Minute))
			chainage(t, s3Night()...)
			b.equalsLocal()
		})
	}
}

func TestS3ABucketInAnotherRegion(t *testing.T) {
	b := bucketWithRoad(t)
	isMisdirected := func(r *http.Request) bool {
		return !strings.Contains(r.Header.Get("Authorization"), "/ap-south-1/")
	}
	b.spoilFirst(always, isMisdirected, func(w http.ResponseWriter, _ *http.Request) {
		refuse(w, 400, "AuthorizationHeaderMalformed", "<Region>ap-south-1</Region>")
	})
	chainage(t, s3Night()...)
	b.equalsLocal()

	b.reset(func(w http.ResponseWriter, _ *http.Request) bool {
		w.Header().Set("X-Amz-Bucket-Region", "ap-south-1")
		refuse(w, 301, "PermanentRedirect", "")
		return true
	})
	says(t, 1, s3Night(), "AWS_REGION=ap-south-1")
}

func TestS3TrustsTheCABundle(t *testing.T) {
	b := bucketWithRoad(t)
	server := httptest.NewUnstartedServer(b)
	server.TLS = &tls.Config{NextProtos: []string{"h2", "http/1.1"}}
	server.Config.ErrorLog = log.New(io.Discard, "", 0)
	server.StartTLS()
	defer server.Close()
	t.Setenv("AWS_ENDPOINT_URL_S3", server.URL)
	says(t, 1, s3Night(), "AWS_CA_BUNDLE")

	t.Setenv("AWS_CA_BUNDLE", "authority.pem")
	says(t, 1, s3Night(), "authority.pem")
	certificate := &pem.Block{Type: "CERTIFICATE", Bytes: server.Certificate().Raw}
	put(t, "authority.pem", string(pem.EncodeToMemory(certificate)))
	chainage(t, s3Night()...)
	b.equalsLocal()
}

func TestS3AnEndpointWithAPath(t *testing.T) {
	b := bucketWithRoad(t)
	b.put("in/a b+c%.ifc", get(t, "in/road.ifc"))
	address := serve(t, http.StripPrefix("/storage/v1", b).ServeHTTP)
	for _, path := range []string{"/storage/v1", "/storage/v1/"} {
		t.Setenv("AWS_ENDPOINT_URL_S3", address+path)
		chainage(t, s3Night()...)
		b.equalsLocal()
	}
}

func TestS3FolderMarkersAreNoFiles(t *testing.T) {
	b := bucketWithRoad(t)
	markers := []string{"in", "in/", "in/old.ifc/", "out", "out/", "out/alignments/"}
	for _, marker := range markers {
		b.store(marker, "", time.Now())
	}
	for _, slash := range []string{"", "/"} {
		convert := []string{"convert", "s3://lake/in" + slash, "-o", "s3://lake/out" + slash, "--partition", "source"}
		if slash != "" { // the first run finds no earlier output
			convert = append(convert, "--overwrite")
		}
		says(t, 0, append(convert, "--json"), `"files": 1,`, `"source": "road.ifc"`)
	}
	for _, marker := range markers {
		if _, err := b.HeadObject("lake", marker); err != nil {
			t.Errorf("the marker %s: %v", marker, err)
		}
		b.DeleteObject("lake", marker)
	}
	b.equalsLocal("--partition", "source")
}

func TestS3ARefusedLockSaysWhatToDo(t *testing.T) {
	b := bucketWithRoad(t)
	isConditional := func(r *http.Request) bool {
		return r.Method == http.MethodPut && r.Header.Get("If-None-Match")+r.Header.Get("If-Match") != ""
	}
	for status, remedy := range map[int]string{403: "s3:PutObject", 501: "write to a local folder"} {
		b.spoilFirst(always, isConditional, s3Refusal(status, "No"))
		says(t, 1, s3Night(), "conditional write", fmt.Sprint(status), remedy)
		says(t, 1, s3Night("--dry-run"), "conditional write", fmt.Sprint(status), remedy)
	}
	if len(b.contents("out/")) > 0 {
		t.Error("something was written with no lock")
	}
}

func TestS3ALeaseThatWasNeverConfirmedIsFreeToTheNextRun(t *testing.T) {
	b := bucketWithRoad(t)
	b.spoilFirst(always, isLocking, func(w http.ResponseWriter, r *http.Request) {
		b.handler.ServeHTTP(httptest.NewRecorder(), r)
		stall(w, r)
	})
	says(t, 1, s3Night("--timeout", "0.3"), "stalled")
	b.reset(nil)
	chainage(t, s3Night()...)
	b.equalsLocal()
}

func TestS3AnUploadInPartsWhoseLastAnswerIsLost(t *testing.T) {
	b := bucketWithRoad(t)
	isLast := func(r *http.Request) bool { return r.Method == http.MethodPost && r.URL.Query().Has("uploadId") }
	seen := b.spoilFirst(1, isLast, func(_ http.ResponseWriter, r *http.Request) {
		b.handler.ServeHTTP(httptest.NewRecorder(), r)
		panic(http.ErrAbortHandler)
	})
	chainage(t, s3Night(largeOutput...)...)
	b.equalsLocal(largeOutput...)
	if seen.Load() != 2 {
		t.Errorf("the requests are %q", b.requests)
	}
}

// largeOutput holds the flags that make the ring road too large for one upload.
var largeOutput = []string{"-f", "wkb", "--layers", "alignments", "--max-segment", "0.0028", "--output-crs", "local"}
