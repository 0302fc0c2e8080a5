package ledger

import (
	"reflect"
	"testing"

	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/pipeline/internal/cache"
	"github.com/chainage/chainage/pipeline/internal/history"
	"github.com/chainage/chainage/pipeline/internal/publish"
)

func file(path string) File {
	return File{Output: publish.Output{Path: path, SHA256: "sum"}, Stamp: "1 2"}
}

func sample() *Ledger {
	return &Ledger{
		Batches: []Batch{
			{Files: []File{file("schema")}},
			{From: cache.FingerprintOf("whole"), Files: []File{file("a"), file("b")}},
			{From: cache.FingerprintOf("torn"), Files: []File{file("c"), file("d")}},
			{From: cache.FingerprintOf("no rows")},
		},
		Folders: []*feature.CRS{{Name: "local", Unit: 1}},
		States:  []history.State{{Source: "a", OnMap: 1}},
	}
}

func TestALedgerComesBackWholeOrEmpty(t *testing.T) {
	data := sample().Bytes()
	whole, torn := Parse(data), Parse(data[:len(data)-1])
	if !reflect.DeepEqual(whole, sample()) || !reflect.DeepEqual(torn, &Ledger{}) {
		t.Errorf("it comes back as %+v, and torn as %+v", whole, torn)
	}
}

func TestABatchIsInStockOnlyWithAllItsFiles(t *testing.T) {
	stock := sample().Take([]bool{true, true, true, true, false})
	for from, want := range map[string]bool{"whole": true, "no rows": true, "torn": false, "unknown": false} {
		_, found := stock.MadeFrom(cache.FingerprintOf(from))
		if found != want {
			t.Errorf("%s: want %v", from, want)
		}
	}
	if _, found := stock.MadeFrom(cache.Fingerprint{}); found {
		t.Error("files of unknown origin are in stock")
	}
	changed := publish.Output{Path: "c", SHA256: "new"}
	if !stock.Has(file("c").Output) || stock.Has(file("d").Output) || stock.Has(changed) {
		t.Errorf("the intact files are %v", stock.Intact)
	}
}
