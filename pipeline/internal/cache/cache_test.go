package cache

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/chainage/chainage/pipeline/internal/naming"
)

func filled(t *testing.T, sources ...string) *Cache {
	c, err := Open(t.TempDir(), false)
	if err != nil {
		t.Fatal(err)
	}
	for _, source := range sources {
		if err := c.Save(source, FingerprintOf("v1"), []byte("rows of "+source)); err != nil {
			t.Fatal(err)
		}
	}
	return c
}

func TestAnEntryIsFreshOnlyWhileWholeAndUnchanged(t *testing.T) {
	c := filled(t, "a", "torn")
	data, _ := os.ReadFile(c.path("torn"))
	os.WriteFile(c.path("torn"), data[:len(data)-1], 0o666)
	c.Save("seen", Fingerprint{}, nil)
	for _, test := range []struct {
		source      string
		fingerprint Fingerprint
		content     string
		state       State
	}{
		{"a", FingerprintOf("v1"), "rows of a", Fresh},
		{"a", FingerprintOf("v", "1"), "", Stale},
		{"torn", FingerprintOf("v1"), "", Stale},
		{"seen", Fingerprint{}, "", Stale},
		{"b", FingerprintOf("v1"), "", Absent},
	} {
		content, state := c.Load(test.source, test.fingerprint)
		if string(content) != test.content || state != test.state {
			t.Errorf("%s gives %q in state %d", test.source, content, state)
		}
	}
}

func TestSweepingRemovesOnlyWhatIsGoneOrUnfinished(t *testing.T) {
	c := filled(t, "stays", "gone")
	os.WriteFile(c.path("stays")+unfinishedMark+"1", nil, 0o666)
	os.WriteFile(filepath.Join(c.folder, "notes.result"), nil, 0o666)
	present := map[naming.Key]bool{naming.KeyOf("stays"): true}
	for _, step := range []struct {
		readOnly bool
		left     int
	}{{true, 4}, {false, 2}} {
		c.readOnly = step.readOnly
		gone, err := c.Sweep(naming.Shard{}, present)
		left, _ := os.ReadDir(c.folder)
		if err != nil || gone != 1 || len(left) != step.left {
			t.Errorf("%d are gone and %v are left, with %v", gone, left, err)
		}
	}
}
