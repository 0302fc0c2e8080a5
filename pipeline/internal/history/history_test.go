package history

import (
	"bytes"
	"encoding/json"
	"slices"
	"testing"

	"github.com/chainage/chainage/pipeline/internal/naming"
)

func TestOnlyAFaultMakesALoss(t *testing.T) {
	before := State{OnMap: 3, OffMap: 1}
	for now, want := range map[State]bool{
		{OnMap: 3, OffMap: 1}: false,
		{OnMap: 2, OffMap: 1}: false, // one was deleted
		{OnMap: 3, OffMap: 2}: false, // a broken one was added
		{OnMap: 2, OffMap: 2}: true,
		{}:                    true,
	} {
		if Lost(before, now) != want || Lost(State{OffMap: 1}, now) {
			t.Errorf("%+v: want %v, and no loss of what was never on the map", now, want)
		}
	}
}

func TestThePastHasTheFirstStateOfEachSourceInItsShard(t *testing.T) {
	own := int(naming.KeyOf("a") % 2)
	for index, want := range map[int]int{own: 1, 1 - own: 0} {
		past := Past{}
		past.Add(naming.Shard{Index: index, Count: 2}, State{Source: "a", OnMap: 1}, State{Source: "a", OnMap: 2})
		if past.Of("a").OnMap != want {
			t.Errorf("shard %d has %+v", index, past)
		}
	}
}

func TestAReportGivesWhatIsOnTheMapHoweverItIsLaidOut(t *testing.T) {
	for text, want := range map[string][]State{
		`{"losses": [{"source": "kept", "had_on_map": 2, "had_off_map": 1,
		"kept_last_good": true, "stale_since": "May"},
		{"source": "lost", "had_on_map": 5}], "outputs": [{"path": "a"}],
		"files": [{"source": "kept", "kept_last_good": true, "findings": [{"message": "]"}]},
		{"source": "lost", "alignments": 3, "unplaced": 1, "unread": 2}]}`: {{"kept", 2, 1, "May"}, {"lost", 2, 3, ""}},

		// The first release listed no losses.
		`{"outputs": [{"path": "unplaced/rails/b.parquet", "source": "b"}],
		"files": [{"source": "a", "kept_last_good": true}, {"source": "b", "kept_last_good": true}]}`: {
			{"a", 1, 0, ""}, {"b", 0, 0, ""},
		},
		`"no report"`: nil,
	} {
		var indented bytes.Buffer
		if err := json.Indent(&indented, []byte(text), "", "  "); err != nil {
			t.Fatal(err)
		}
		for _, data := range [][]byte{[]byte(text), indented.Bytes()} {
			got := FromReport(data)
			if !slices.Equal(got, want) {
				t.Errorf("%s gives %+v", data, got)
			}
		}
	}
}
