package main

import (
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/johannesboyne/gofakes3"
	"github.com/johannesboyne/gofakes3/backend/s3mem"
)

// A spoiler may answer a request in the server's stead, and reports whether it has.
type spoiler = func(w http.ResponseWriter, r *http.Request) bool

// A bucket is an S3 server on loopback, which a profile in a file of the test's own points to.
type bucket struct {
	*s3mem.Backend
	t       *testing.T
	url     string
	handler http.Handler // which spoils nothing

	mu       sync.Mutex
	requests []string
	key      string // that must sign each request; none if it is empty
	spoil    spoiler
}

// isolate enters an empty folder, whose files config and credentials are the only AWS settings. Every AWS service but
// S3 is a server that fails the test.
func isolate(t *testing.T) {
	folder := t.TempDir()
	t.Chdir(folder)
	for _, variable := range os.Environ() {
		name, _, _ := strings.Cut(variable, "=")
		if strings.HasPrefix(name, "AWS_") {
			t.Setenv(name, "")
		}
	}
	unwanted := serve(t, func(w http.ResponseWriter, r *http.Request) {
		t.Errorf("a service that the test did not set up is asked for %s", r.URL)
		w.WriteHeader(http.StatusForbidden)
	})
	for _, service := range []string{"STS", "SSO", "SSO_OIDC", "SIGNIN"} {
		t.Setenv("AWS_ENDPOINT_URL_"+service, unwanted)
	}
	t.Setenv("AWS_EC2_METADATA_SERVICE_ENDPOINT", unwanted)
	t.Setenv("AWS_CONFIG_FILE", filepath.Join(folder, "config"))
	t.Setenv("AWS_SHARED_CREDENTIALS_FILE", filepath.Join(folder, "credentials"))
	t.Setenv("TMPDIR", t.TempDir())
}

// serve returns the address of a server on loopback.
func serve(t *testing.T, handler http.HandlerFunc) string {
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	return server.URL
}

func newBucket(t *testing.T) *bucket {
	isolate(t)
	b := &bucket{Backend: s3mem.New(), t: t, key: "test-key"}
	b.CreateBucket("lake")
	b.handler = gofakes3.New(b.Backend).Server()
	b.url = serve(t, b.ServeHTTP)
	put(t, "config", "[profile nightly]\nregion = eu-central-1\nendpoint_url = "+b.url+"\n")
	put(t, "credentials", "[nightly]\naws_access_key_id = test-key\naws_secret_access_key = test-secret\n")
	t.Setenv("AWS_PROFILE", "nightly")
	return b
}

func (b *bucket) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	b.mu.Lock()
	b.requests = append(b.requests, r.Method+" "+r.URL.RequestURI())
	key, spoil := b.key, b.spoil
	b.mu.Unlock()
	_, scope, _ := strings.Cut(r.Header.Get("Authorization"), "Credential=")
	signer, _, _ := strings.Cut(scope, "/")
	if signer != key {
		b.t.Errorf("%s is signed with the key %q, want %q", r.URL, signer, key)
	}
	if spoil == nil || !spoil(w, r) {
		b.handler.ServeHTTP(w, r)
	}
}

// put stores a file in the bucket and, for comparison, in the working folder.
func (b *bucket) put(key, content string) {
	put(b.t, key, content)
	b.store(key, content, time.Now())
}

func (b *bucket) store(key, content string, modified time.Time) {
	headers := map[string]string{"Last-Modified": modified.UTC().Format(http.TimeFormat)}
	if _, err := b.PutObject("lake", key, headers, strings.NewReader(content), int64(len(content)), nil); err != nil {
		b.t.Fatal(err)
	}
}

func (b *bucket) contents(prefix string) map[string]string {
	files := map[string]string{}
	list, _ := b.ListBucket("lake", &gofakes3.Prefix{HasPrefix: true, Prefix: prefix}, gofakes3.ListBucketPage{})
	for _, entry := range list.Contents {
		object, _ := b.GetObject("lake", entry.Key, nil)
		if data, _ := io.ReadAll(object.Contents); !strings.HasPrefix(entry.Key, prefix+"report") {
			files[strings.TrimPrefix(entry.Key, prefix)] = string(data)
		}
	}
	return files
}

// count returns how many requests since the last reset contain a text.
func (b *bucket) count(text string) int {
	b.mu.Lock()
	defer b.mu.Unlock()
	isOther := func(request string) bool { return !strings.Contains(request, text) }
	return len(slices.DeleteFunc(slices.Clone(b.requests), isOther))
}

func (b *bucket) reset(spoil spoiler) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.requests, b.spoil = nil, spoil
}

func (b *bucket) equalsLocal(flags ...string) {
	b.t.Helper()
	chainage(b.t, append([]string{"convert", "in", "-o", "local", "--overwrite"}, flags...)...)
	if got, want := b.contents("out/"), contents(b.t, "local"); !maps.Equal(got, want) || len(want) == 0 {
		inBucket := slices.Sorted(maps.Keys(got))
		inFolder := slices.Sorted(maps.Keys(want))
		b.t.Errorf("the bucket has %v, and the folder %v", inBucket, inFolder)
	}
}

func TestS3WithManyKeysFaultsAndACache(t *testing.T) {
	b := newBucket(t)
	road := get(t, archive, "road/ring-road.ifc")
	for i := range 1100 {
		b.put(fmt.Sprintf("in/notes/%d.txt", i), "")
	}
	b.put("in/a b+c.ifc", road)
	b.put("in/z/last.IFC", strings.Replace(road, "EPSG:25832", "", 1))
	b.put("in/z/last.prj", "EPSG:25833")
	b.put("input-of-another/x.ifc", road)

	// Each kind of request fails once, and one download breaks off half way.
	failed := map[string]bool{}
	b.reset(func(w http.ResponseWriter, r *http.Request) bool {
		b.mu.Lock()
		defer b.mu.Unlock()
		kind := fmt.Sprint(r.Method, r.URL.Query().Has("continuation-token"), r.Header.Get("X-Amz-Copy-Source") != "")
		if strings.HasSuffix(r.URL.Path, "last.IFC") {
			kind = "download"
		}
		if failed[kind] {
			return false
		}
		failed[kind] = true
		if kind == "download" {
			w.Header().Set("Content-Length", "9999")
			w.Header().Set("Last-Modified", "Thu, 15 Jan 2026 09:00:00 GMT")
			io.WriteString(w, road[:100])
		} else {
			w.WriteHeader([]int{500, 503}[len(failed)%2])
		}
		return true
	})
	flags := []string{"--partition", "source", "--layers", "alignments,stations"}
	convert := []string{"convert", "s3://lake/in", "-o", "s3://lake/out", "--overwrite", "--cache", "cache"}
	convert = append(convert, flags...)
	chainage(t, convert...)
	b.equalsLocal(flags...)
	if b.count("continuation-token") == 0 || len(failed) < 7 {
		t.Errorf("the listing was not paged, or only %v failed", failed)
	}

	b.reset(nil)
	b.put("in/a b+c.ifc", strings.Replace(road, "Ring", "King", 1))
	chainage(t, convert...)
	b.equalsLocal(flags...)
	touchedUnchanged := b.count("GET /lake/in/z/last.IFC") != 0 || b.count("PUT /lake/out/alignments/z-last") != 0
	if touchedUnchanged || b.count("PUT /lake/out/alignments/a-b-c") != 1 {
		t.Errorf("more or less was done than had changed: %q", b.requests)
	}

	// An upload that is refused changes nothing, and neither does a run while another holds the lease.
	b.reset(func(w http.ResponseWriter, r *http.Request) bool {
		refused := r.Method == http.MethodPut && strings.Contains(r.URL.Path, "staging")
		if refused {
			w.WriteHeader(http.StatusForbidden)
		}
		return refused
	})
	execute(t, 1, exec.Command("chainage", append(convert, "--tolerance", "1")...))
	b.equalsLocal(flags...)
	b.reset(nil)
	b.store("out/.chainage-run.lock", "other", time.Now())
	execute(t, 1, exec.Command("chainage", convert...))

	// Nor does a run that loses its lease on the way.
	b.DeleteObject("lake", "out/.chainage-run.lock")
	b.reset(func(_ http.ResponseWriter, r *http.Request) bool {
		if r.Method == http.MethodPut && strings.Contains(r.URL.Path, "staging") {
			b.store("out/.chainage-run.lock", "other", time.Now())
		}
		return false
	})
	execute(t, 1, exec.Command("chainage", append(convert, "--tolerance", "1")...))
	if b.count("DELETE") != 0 {
		t.Errorf("the other run's files were touched: %q", b.requests)
	}
	b.reset(nil)
	b.store("out/.chainage-run.lock", "other", time.Now().Add(-time.Hour))
	chainage(t, convert...)
	b.equalsLocal(flags...)
}

func TestS3UploadsLargeFilesInParts(t *testing.T) {
	b := newBucket(t)
	b.put("in/road.ifc", get(t, archive, "road/ring-road.ifc"))
	flags := largeOutput
	chainage(t, append([]string{"convert", "s3://lake/in/road.ifc", "-o", "s3://lake/out/"}, flags...)...)
	b.equalsLocal(flags...)
	if b.count("partNumber=2") != 1 {
		t.Errorf("the requests are %q", b.requests)
	}
	execute(t, 1, exec.Command("chainage", "convert", "s3://lake/nothing", "-o", "s3://lake/out", "--overwrite"))
}

func TestS3NightsFollowWhatChanged(t *testing.T) {
	b := newBucket(t)
	road := get(t, archive, "road/ring-road.ifc")
	flags := []string{"--partition", "source"}
	convert := []string{"convert", "s3://lake/in", "-o", "s3://lake/out", "--overwrite", "--cache", "cache"}
	convert = append(convert, flags...)
	var requests []int
	for _, sources := range []int{1, 6} {
		for i := range sources {
			b.put(fmt.Sprintf("in/%d.ifc", i), road)
		}
		chainage(t, convert...)
		b.reset(nil)
		chainage(t, convert...)
		requests = append(requests, b.count(""))
	}
	if requests[0] != requests[1] || b.count(".parquet")+b.count(".ifc") != 0 {
		t.Errorf("unchanged nights take %v requests, the last %q", requests, b.requests)
	}

	// The server keeps an object's metadata when it is replaced.
	parts := slices.Sorted(maps.Keys(b.contents("out/")))
	b.store("out/"+parts[0], "edited", time.Now())
	b.DeleteObject("lake", "out/"+parts[1])
	chainage(t, convert...)
	b.equalsLocal(flags...)
}

func TestS3NamesSourcesFromABase(t *testing.T) {
	b := newBucket(t)
	b.put("in/north/a.ifc", get(t, archive, "road/ring-road.ifc"))
	for _, input := range []string{"s3://lake/in/north", "s3://lake/in/north/a.ifc", "s3://lake/in/"} {
		report := chainage(t, "convert", input, "--base", "s3://lake/in", "-o", "out", "--dry-run", "--json")
		if !strings.Contains(report, `"source": "north/a.ifc"`) {
			t.Errorf("%s gives %s", input, report)
		}
	}
	execute(t, 2, exec.Command("chainage", "convert", "s3://lake/in", "--base", "s3://lake/i", "-o", "out"))
}

func TestS3ADryRunWritesNothingAndFailsOnAReadOnlyBucket(t *testing.T) {
	b := newBucket(t)
	convert := []string{"convert", archive, "-o", "s3://lake/out", "--dry-run"}
	chainage(t, convert...)
	if len(b.contents("")) > 0 {
		t.Errorf("it leaves %q", slices.Sorted(maps.Keys(b.contents(""))))
	}
	b.reset(func(w http.ResponseWriter, r *http.Request) bool {
		if r.Method == http.MethodPut {
			w.WriteHeader(http.StatusForbidden)
		}
		return r.Method == http.MethodPut
	})
	execute(t, 1, exec.Command("chainage", convert...))
}
