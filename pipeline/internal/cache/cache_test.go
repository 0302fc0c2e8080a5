package cache

import (
	"crypto/sha256"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/chainage/chainage/pipeline/internal/naming"
)

func open(t *testing.T, folder string) *Cache {
	c, err := Open(folder, naming.Shard{}, false)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// night saves a version of some sources in a cache that it has just opened.
func night(t *testing.T, folder, version string, sources ...string) *Cache {
	c := open(t, folder)
	for _, source := range sources {
		entry := Entry{Report: []byte(source), Rows: []byte(version)}
		if err := c.Save(source, FingerprintOf(version), entry); err != nil {
			t.Fatal(err)
		}
	}
	return c
}

func keys(sources ...string) map[naming.Key]bool {
	set := map[naming.Key]bool{}
	for _, source := range sources {
		set[naming.KeyOf(source)] = true
	}
	return set
}

func TestAnEntryIsFreshOnlyWhileWholeAndUnchanged(t *testing.T) {
	c := night(t, t.TempDir(), "v1", "a", "torn")
	torn := c.path(naming.KeyOf("torn"), pendingSuffix)
	data, _ := os.ReadFile(torn)
	os.WriteFile(torn, data[:len(data)-1], 0o666)
	c.Save("seen", Fingerprint{}, Entry{})
	for _, test := range []struct {
		source      string
		fingerprint Fingerprint
		rows        string
		state       State
	}{
		{"a", FingerprintOf("v1"), "v1", Fresh},
		{"a", FingerprintOf("v", "1"), "", Stale},
		{"torn", FingerprintOf("v1"), "", Stale},
		{"seen", Fingerprint{}, "", Stale},
		{"b", FingerprintOf("v1"), "", Absent},
	} {
		entry, state := c.Load(test.source, test.fingerprint, Rows)
		if string(entry[Rows]) != test.rows || state != test.state {
			t.Errorf("%s gives %q in state %d", test.source, entry[Rows], state)
		}
	}
}

func TestPublishedRowsOutliveARunThatIsNotSettledOrKeepsThem(t *testing.T) {
	folder := t.TempDir()
	all := []string{"changed", "kept", "gone"}
	published := func() (rows []string) {
		for _, source := range all {
			entry, _ := open(t, folder).Published(source, Rows)
			rows = append(rows, string(entry[Rows]))
		}
		return rows
	}
	night(t, folder, "v1", all...).Settle(keys(all...), nil)
	night(t, folder, "v2", "changed", "kept")
	if got := published(); !slices.Equal(got, []string{"v1", "v1", "v1"}) {
		t.Errorf("a killed run leaves %q", got)
	}

	leftover := filepath.Join(folder, naming.KeyOf("kept").String()+pendingSuffix+unfinishedMark+"1")
	os.WriteFile(leftover, nil, 0o666)
	os.WriteFile(filepath.Join(folder, "notes.result"), nil, 0o666)
	c := open(t, folder)
	if gone := c.CountOthers(keys("changed", "kept")); gone != 1 {
		t.Errorf("%d are gone", gone)
	}
	c.Settle(keys("changed", "kept"), keys("kept"))
	left, _ := os.ReadDir(folder)
	if got := published(); !slices.Equal(got, []string{"v2", "v1", ""}) || len(left) != 4 {
		t.Errorf("a settled run leaves %q in %v", got, left)
	}
}

func TestAnEntryOfVersion1GivesItsRows(t *testing.T) {
	folder := t.TempDir()
	rest := append(make([]byte, sha256.Size), "rows"...)
	sum := sha256.Sum256(rest)
	name := filepath.Join(folder, naming.KeyOf("a").String()+".result")
	os.WriteFile(name, slices.Concat([]byte("chainage cache 1\n"), sum[:], rest), 0o666)
	entry, state := open(t, folder).Published("a", Rows)
	if string(entry[Rows]) != "rows" || state != Fresh {
		t.Errorf("got %q in state %d", entry[Rows], state)
	}
}
