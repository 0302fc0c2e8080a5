package main

import (
	"context"
	"io"
	"strings"
	"testing"

	"github.com/chainage/chainage/cmd/internal/settings"
	"github.com/chainage/chainage/pipeline"
)

func TestAPanicCostsOnlyItsFile(t *testing.T) {
	s := settings.Settings{Inputs: []string{archive}}
	stages, err := s.Stages(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	cursed := pipeline.Source{Name: "cursed.ifc", Open: func(context.Context) (io.ReadCloser, error) { panic("boom") }}
	stages.Sources[0] = cursed
	const want = "cursed.ifc: internal error (boom)"

	files, err := scoutAll(t.Context(), stages)
	if err != nil || !strings.HasPrefix(files[0].Error, want) || files[1].Kind != "placed" {
		t.Errorf("crs gives %+v, %v", files, err)
	}
	facts := factsOf(t.Context(), stages, cursed)
	if !strings.HasPrefix(shown(facts.Error), want) {
		t.Errorf("inspect gives the error %s", shown(facts.Error))
	}
}
