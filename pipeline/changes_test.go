package pipeline_test

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/feature"
)

// A changeLog writes a line for each row of the layer changes, and nothing of any other.
type changeLog struct{}

type changeSink struct {
	target pipeline.Target
	text   string
}

func (changeLog) Open(target pipeline.Target) (pipeline.Sink, error) {
	return &changeSink{target: target}, nil
}

func (s *changeSink) Encode(result *pipeline.Result) (func() error, error) {
	text := ""
	for _, table := range result.Tables {
		if table.Layer != feature.Changes {
			continue
		}
		for _, row := range table.Features {
			source := row.Get("source").Text()
			text += fmt.Sprintf("%s:%s:%.2f ", source, row.Get("state").Text(), row.Get("plan_m").Real())
		}
	}
	return func() error {
		s.text += text
		return nil
	}, nil
}

func (s *changeSink) Close() error {
	if s.text == "" && s.target.Sparse {
		return nil
	}
	name, err := s.target.Path("changes.log")
	if err != nil {
		return err
	}
	return os.WriteFile(name, []byte(s.text), 0o666)
}

func (s *changeSink) Abort() {}

func TestChangesTellOfOneNight(t *testing.T) {
	renumbered := strings.NewReplacer("#", "#7", "2Vq7", "3Ab8").Replace(road)
	for _, isPartitioned := range []bool{false, true} {
		inputs(t, map[string]string{"a.ifc": road, "b.ifc": road, "c.ifc": road})
		output := both(cached, keeping, func(j *pipeline.Job) {
			j.Writers = append(j.Writers, changeLog{})
			j.Partition = isPartitioned
			j.Changes = true
		})
		night := func(what string, want ...string) {
			t.Helper()
			run(t, output)
			logs := slices.Concat(glob("out/changes.log"), glob("out/changes/*.log"))
			var got []string
			for _, name := range logs {
				text, _ := os.ReadFile(name)
				got = append(got, strings.Fields(string(text))...)
			}
			slices.Sort(got)
			if len(logs) == 0 || !slices.Equal(got, want) {
				t.Errorf("%s, %q hold %q; want %q", what, logs, got, want)
			}
		}
		night("at first", "a.ifc:added:0.00", "b.ifc:added:0.00", "c.ifc:added:0.00")
		night("with nothing changed")

		put(t, "in/a.ifc", roadMoved)
		put(t, "in/b.ifc", renumbered)
		os.Rename("in/c.ifc", "in/d.ifc")
		refused(t, "--max-delete", output, atMost(pipeline.Limit{}))
		run(t, output, dry)
		night("after a refused and a dry run", "a.ifc:changed:0.42", "c.ifc:removed:0.00", "d.ifc:added:0.00")
		night("the night after")

		put(t, "in/a.ifc", roadWithoutCRS)
		put(t, "in/b.ifc", "")
		night("with rows kept")
		night("with rows still kept")
		put(t, "in/a.ifc", road)
		put(t, "in/b.ifc", road)
		night("once mended", "a.ifc:changed:0.42")

		os.RemoveAll("cache")
		put(t, "in/e.ifc", road)
		night("with the cache deleted", "e.ifc:added:0.00")
	}
}
