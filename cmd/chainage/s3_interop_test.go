//go:build interop

package main

import (
	"bytes"
	"fmt"
	"io"
	"log"
	"maps"
	"math/rand/v2"
	"net"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"
)

// A gateway is versitygw on loopback, which checks signatures. Its bucket "lake" is a folder.
type gateway struct {
	t       *testing.T
	address *url.URL
	lake    string
}

func newGateway(t *testing.T) *gateway {
	isolate(t)
	data := t.TempDir()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	host := listener.Addr().String()
	listener.Close()
	g := &gateway{t: t, address: &url.URL{Scheme: "http", Host: host}, lake: filepath.Join(data, "lake")}
	os.Mkdir(g.lake, 0o777)
	server := exec.Command(filepath.Join(root, "bin", "versitygw"), "--port", host, "--quiet",
		"--access", "test-key", "--secret", "test-secret", "--region", "eu-central-1", "posix", data)
	server.Env = []string{}
	if err := server.Start(); err != nil {
		t.Fatalf("%v; `task interop` installs it", err)
	}
	t.Cleanup(func() {
		server.Process.Kill()
		server.Wait()
	})
	t.Setenv("AWS_ENDPOINT_URL_S3", g.address.String())
	t.Setenv("AWS_REGION", "eu-central-1")
	t.Setenv("AWS_ACCESS_KEY_ID", "test-key")
	t.Setenv("AWS_SECRET_ACCESS_KEY", "test-secret")
	for range 600 {
		connection, err := net.Dial("tcp", host)
		if err == nil {
			connection.Close()
			return g
		}
		time.Sleep(50 * time.Millisecond)
	}
	t.Fatal("versitygw does not listen")
	return nil
}

// putRoad stores the ring road under a new title in the bucket and, for comparison, in the working folder.
func (g *gateway) putRoad(key, title string) {
	road := strings.ReplaceAll(get(g.t, archive, "road/ring-road.ifc"), "Ring", title)
	put(g.t, key, road)
	put(g.t, filepath.Join(g.lake, key), road)
}

func (g *gateway) output() map[string]string { return contents(g.t, filepath.Join(g.lake, "out")) }

func (g *gateway) local(flags ...string) map[string]string {
	chainage(g.t, append([]string{"convert", "in", "-o", "local", "--overwrite"}, flags...)...)
	return contents(g.t, "local")
}

func (g *gateway) equalsLocal(flags ...string) {
	g.t.Helper()
	got, want := g.output(), g.local(flags...)
	if !maps.Equal(got, want) || len(want) == 0 {
		g.t.Errorf("the bucket has %q, want %q", slices.Sorted(maps.Keys(got)), slices.Sorted(maps.Keys(want)))
	}
}

func TestInteropS3NightsWithOddKeys(t *testing.T) {
	g := newGateway(t)
	names := []string{"a b+c", "50% & more=less", "Zürich/東京", "what?#", "(it's)~*!", "a;b,c:d@e$", "%2F"}
	for _, name := range names {
		g.putRoad("in/"+name+".ifc", "Ring")
	}
	flags := []string{"--partition", "source"}
	night := s3Night("--partition", "source", "--cache", "cache", "--json")
	says(t, 0, append(night, "--dry-run"), `"converted": 7`)
	says(t, 0, night, `"converted": 7`)
	g.equalsLocal(flags...)
	g.putRoad("in/a b+c.ifc", "Longer ring")
	os.Remove("in/%2F.ifc")
	os.Remove(filepath.Join(g.lake, "in/%2F.ifc"))
	says(t, 0, night, `"removed": 1`)
	g.equalsLocal(flags...)

	const odd = "Zürich 50% a+b&c"
	for range 2 {
		chainage(t, "convert", "s3://lake/in", "-o", "s3://lake/"+odd, "--overwrite")
	}
	if !maps.Equal(contents(t, filepath.Join(g.lake, odd)), g.local()) {
		t.Errorf("the output %s differs", odd)
	}
}

func TestInteropS3AWrongSecretAndAWrongRegion(t *testing.T) {
	g := newGateway(t)
	g.putRoad("in/road.ifc", "Ring")
	for _, region := range []string{"us-west-2", ""} {
		t.Setenv("AWS_REGION", region)
		chainage(t, s3Night()...)
		g.equalsLocal()
	}
	t.Setenv("AWS_REGION", "eu-central-1")
	t.Setenv("AWS_SECRET_ACCESS_KEY", "mistyped")
	says(t, 1, s3Night(), "signature", "credentials")
	says(t, 1, []string{"convert", "in", "-o", "s3://lake/out", "--overwrite"}, "signature", "credentials")
	g.equalsLocal()
}

func TestInteropS3UploadsInParts(t *testing.T) {
	g := newGateway(t)
	g.putRoad("in/road.ifc", "Ring")
	p := g.proxy(0)
	chainage(t, s3Night(largeOutput...)...)
	g.equalsLocal(largeOutput...)
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.parts < 2 {
		t.Errorf("%d parts were uploaded", p.parts)
	}
}

// A proxy spoils requests by a seeded sequence. The order in which parallel requests meet it may vary.
type proxy struct {
	server http.Handler

	mu       sync.Mutex
	random   *rand.Rand
	share    float64 // of the requests that are spoilt
	lifetime int     // the requests after which all stall
	requests int
	parts    int
}

// proxy puts one in front of the gateway. It spoils nothing until it is set to.
func (g *gateway) proxy(seed uint64) *proxy {
	server := httputil.NewSingleHostReverseProxy(g.address)
	server.ErrorLog = log.New(io.Discard, "", 0)
	p := &proxy{server: server, random: rand.New(rand.NewPCG(seed, 0)), lifetime: always}
	g.t.Setenv("AWS_ENDPOINT_URL_S3", serve(g.t, p.ServeHTTP))
	return p
}

// set starts a new count of requests, and returns the last.
func (p *proxy) set(share float64, lifetime int) int {
	p.mu.Lock()
	defer p.mu.Unlock()
	requests := p.requests
	p.share = share
	p.lifetime = lifetime
	p.requests = 0
	return requests
}

func (p *proxy) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	p.mu.Lock()
	p.requests++
	if r.URL.Query().Has("partNumber") {
		p.parts++
	}
	isDown := p.requests > p.lifetime
	isSpoilt := p.random.Float64() < p.share
	kind, share := p.random.IntN(6), p.random.Float64()
	p.mu.Unlock()
	body, _ := io.ReadAll(r.Body)
	r.Body = io.NopCloser(bytes.NewReader(body))
	switch {
	case isDown, isSpoilt && kind == 0:
		stall(w, r)
	case !isSpoilt:
		p.server.ServeHTTP(w, r)
	case kind == 1:
		sendPart(p.server, share, w, r)
		stall(w, r)
	case kind == 2:
		sendPart(p.server, share, w, r)
		panic(http.ErrAbortHandler)
	case kind == 3: // the server acts, and its answer is lost
		p.server.ServeHTTP(httptest.NewRecorder(), r)
		panic(http.ErrAbortHandler)
	default:
		refuse(w, http.StatusServiceUnavailable, "SlowDown", "")
	}
}

// published returns the files that a reader of the output sees, and its report if there is one.
func (g *gateway) published() (files map[string]string, report string) {
	files = g.output()
	maps.DeleteFunc(files, func(name, _ string) bool { return strings.HasPrefix(name, ".chainage") })
	data, _ := os.ReadFile(filepath.Join(g.lake, "out", "report.json"))
	return files, string(data)
}

// spoiltNight runs a night with changed inputs, checks what it leaves, and names that outcome.
func (g *gateway) spoiltNight(title string) string {
	earlier, earlierReport := g.published()
	g.putRoad("in/a.ifc", title)
	g.putRoad("in/b.ifc", title)
	want := g.local()
	output, err := exec.Command("chainage", s3Night("--strict", "--timeout", "0.3")...).CombinedOutput()
	got, report := g.published()
	switch {
	case maps.Equal(got, want) && report != "" && report != earlierReport:
		return "complete"
	case err != nil && maps.Equal(got, earlier) && report == earlierReport:
		return "untouched"
	case err == nil || report != "" || !bytes.Contains(output, []byte("run again to complete it")):
		g.t.Fatalf("%s leaves a mixed output, and gives %v\n%s", title, err, output)
	}
	for name := range want {
		if got[name] != want[name] && got[name] != earlier[name] {
			g.t.Errorf("%s leaves %s neither old nor new", title, name)
		}
	}
	return "cut off in the swap"
}

func TestInteropS3ANightCompletesOrLeavesTheEarlierOutput(t *testing.T) {
	const nights = 6
	g := newGateway(t)
	p := g.proxy(17)
	g.spoiltNight("First")
	p.set(0, always)
	g.spoiltNight("Second")
	requests := p.set(0, always)
	outcomes := map[string]int{}
	for night := range 2 * nights {
		if night < nights {
			p.set(0.25, always)
		} else { // the link also goes down for good, later each night
			p.set(0.1, requests*(night-nights+1)/(nights+1))
		}
		outcomes[g.spoiltNight(fmt.Sprint("Night ", night))]++
		p.set(0, always)
		chainage(t, s3Night()...)
		g.equalsLocal()
	}
	t.Log(outcomes)
	if outcomes["complete"] == 0 || outcomes["untouched"] == 0 {
		t.Errorf("the outcomes are only %v", outcomes)
	}
}
