package store

import (
	"errors"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/johannesboyne/gofakes3"
	"github.com/johannesboyne/gofakes3/backend/s3mem"
)

// abcDigest is the SHA-256 of "abc", the first example of FIPS 180-2.
const abcDigest = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// fakeBucket returns a store on an S3 server on loopback, with made-up keys and none of the user's AWS settings.
func fakeBucket(t *testing.T) (Store, *s3mem.Backend) {
	backend := s3mem.New()
	must(t, backend.CreateBucket("lake"))
	server := httptest.NewServer(gofakes3.New(backend).Server())
	t.Cleanup(server.Close)
	nothing := filepath.Join(t.TempDir(), "nothing")
	for _, variable := range os.Environ() {
		name, _, _ := strings.Cut(variable, "=")
		if strings.HasPrefix(name, "AWS_") {
			t.Setenv(name, "")
		}
	}
	for name, value := range map[string]string{
		"AWS_ENDPOINT_URL":                  server.URL,
		"AWS_EC2_METADATA_SERVICE_ENDPOINT": server.URL,
		"AWS_REGION":                        "eu-central-1",
		"AWS_ACCESS_KEY_ID":                 "test-key",
		"AWS_SECRET_ACCESS_KEY":             "test-secret",
		"AWS_CONFIG_FILE":                   nothing,
		"AWS_SHARED_CREDENTIALS_FILE":       nothing,
		"TMPDIR":                            t.TempDir(),
	} {
		t.Setenv(name, value)
	}
	s, err := Open("s3://lake/out", 0)
	must(t, err)
	return s, backend
}

func inEachStore(t *testing.T, test func(*testing.T, Store)) {
	t.Run("folder", func(t *testing.T) {
		s, err := Open(filepath.Join(t.TempDir(), "out"), 0)
		must(t, err)
		test(t, s)
	})
	t.Run("bucket", func(t *testing.T) {
		s, _ := fakeBucket(t)
		test(t, s)
	})
}

func wantList(t *testing.T, s Store, folder string, want ...string) {
	t.Helper()
	got, err := s.List(t.Context(), folder)
	slices.Sort(got)
	if err != nil || !slices.Equal(got, want) {
		t.Errorf("%q holds %q, %v; want %q", folder, got, err, want)
	}
}

func TestAFileIsStagedMovedAndRemoved(t *testing.T) {
	inEachStore(t, func(t *testing.T, s Store) {
		ctx := t.Context()
		wantList(t, s, "")
		scratch, err := s.Scratch("staging/")
		must(t, err)
		local := filepath.Join(scratch, "part")
		for _, name := range []string{"staging/a", "staging/b"} {
			must(t, os.WriteFile(local, []byte("abc"), 0o600))
			must(t, s.Put(ctx, name, local, abcDigest))
		}
		must(t, s.Move(ctx, "staging/a", "layer/deep/a"))
		wantList(t, s, "", "layer/", "staging/")
		wantList(t, s, "staging/", "b")

		data, err := s.Read(ctx, "layer/deep/a")
		if err != nil || string(data) != "abc" {
			t.Errorf("it reads %q, %v", data, err)
		}
		digest, size, err := s.Digest(ctx, "layer/deep/a", false)
		if err != nil || digest != abcDigest || size != 3 {
			t.Errorf("its digest is %q of %d bytes, %v", digest, size, err)
		}

		must(t, s.Remove(ctx, "layer/deep/a"))
		must(t, s.Remove(ctx, "staging/"))
		wantList(t, s, "")
		if _, err := os.Stat(scratch); !errors.Is(err, fs.ErrNotExist) {
			t.Errorf("the scratch folder gives %v", err)
		}
	})
}

func TestAMissingFile(t *testing.T) {
	inEachStore(t, func(t *testing.T, s Store) {
		_, readErr := s.Read(t.Context(), "none")
		_, _, digestErr := s.Digest(t.Context(), "none", false)
		if !errors.Is(readErr, fs.ErrNotExist) || !errors.Is(digestErr, fs.ErrNotExist) {
			t.Errorf("Read gives %v, and Digest %v", readErr, digestErr)
		}
		must(t, s.Remove(t.Context(), "none"))
	})
}

func TestALockHasOneHolderAndLeavesNothing(t *testing.T) {
	inEachStore(t, func(t *testing.T, s Store) {
		for range 2 {
			unlock, err := s.Lock(t.Context(), "lock")
			must(t, err)
			if _, err := s.Lock(t.Context(), "lock"); err != ErrLocked {
				t.Errorf("a second Lock gives %v", err)
			}
			must(t, s.Confirm(t.Context(), "lock"))
			unlock()
			wantList(t, s, "")
		}
	})
}

// writeLease stores a lease as the holder of a token would have, some time ago.
func writeLease(t *testing.T, backend *s3mem.Backend, token string, age time.Duration) {
	t.Helper()
	written := time.Now().Add(-age).UTC()
	headers := map[string]string{"Last-Modified": written.Format(http.TimeFormat)}
	_, err := backend.PutObject("lake", "out/lock", headers, strings.NewReader(token), int64(len(token)), nil)
	must(t, err)
}

func TestAnothersLeaseHoldsUntilItLapses(t *testing.T) {
	s, backend := fakeBucket(t)
	writeLease(t, backend, "other", time.Minute)
	if _, err := s.Lock(t.Context(), "lock"); err != ErrLocked {
		t.Fatalf("a live lease gives %v", err)
	}
	writeLease(t, backend, "other", time.Hour)
	unlock, err := s.Lock(t.Context(), "lock")
	must(t, err)
	unlock()
}

func TestTheLeaseOfAKilledRunHereIsFree(t *testing.T) {
	s, backend := fakeBucket(t)
	tokenPath := s.(*bucket).local("lock") + ".token"
	must(t, os.WriteFile(tokenPath, []byte("killed"), 0o600))
	writeLease(t, backend, "killed", 0)
	unlock, err := s.Lock(t.Context(), "lock")
	must(t, err)
	unlock()
}

func TestALostLeaseIsNoticedAndLeftAlone(t *testing.T) {
	s, backend := fakeBucket(t)
	unlock, err := s.Lock(t.Context(), "lock")
	must(t, err)
	writeLease(t, backend, "other", 0)
	if err := s.Confirm(t.Context(), "lock"); err != ErrLocked {
		t.Errorf("Confirm gives %v", err)
	}
	unlock()
	wantList(t, s, "", "lock")
}

func TestAStampChangesWithItsFile(t *testing.T) {
	inEachStore(t, func(t *testing.T, s Store) {
		stampOf := func(content string) string {
			scratch, err := s.Scratch("layer/")
			must(t, err)
			local := filepath.Join(scratch, "local")
			must(t, os.WriteFile(local, []byte(content), 0o600))
			must(t, s.Put(t.Context(), "layer/a", local, abcDigest))
			names := []string{"layer/none", "layer/a", "none/a", "layer/a"}
			stamps, err := s.Stamps(t.Context(), names)
			must(t, err)
			if stamps[1] == "" || !slices.Equal(stamps, []string{"", stamps[1], "", stamps[1]}) {
				t.Errorf("the stamps are %q", stamps)
			}
			return stamps[1]
		}
		if stampOf("abcd") == stampOf("abc") {
			t.Error("a shorter file has the same stamp")
		}
		stampOf("")
		digest, _, err := s.Digest(t.Context(), "layer/a", true)
		if err != nil || digest == abcDigest {
			t.Errorf("a thorough digest is the recorded one, or fails with %v", err)
		}
	})
}

func TestAProbeLeavesNothing(t *testing.T) {
	inEachStore(t, func(t *testing.T, s Store) {
		must(t, s.Probe(t.Context(), ""))
		must(t, s.Probe(t.Context(), "layer/"))
		wantList(t, s, "")
	})
}

func TestAProbeFailsBelowAFile(t *testing.T) {
	file := filepath.Join(t.TempDir(), "file")
	must(t, os.WriteFile(file, nil, 0o600))
	if ProbeFolder(file) == nil || ProbeFolder(filepath.Join(file, "a", "b")) == nil {
		t.Error("a file passes for a folder")
	}
}
