package terminal

import (
	"strings"
	"testing"
)

func TestTheSuggestedCheckPlacesFilesAsTheRunDid(t *testing.T) {
	asked := Asked{Inputs: []string{"in"}, Region: "DE", CRSMap: "m.txt", Placing: []string{"--swap-axes"}}
	_, command := asked.advice(readFindings)
	got := strings.Join(command, " ")
	if got != "chainage check in --crs-map=m.txt --swap-axes --region=DE" {
		t.Errorf("the command is %s", got)
	}
}
