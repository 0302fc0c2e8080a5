package main

import (
	"strings"
	"testing"
)

func TestTheCollectorIsPutOffEarlyInStarting(t *testing.T) {
	t.Setenv("GODEBUG", "inittrace=1")
	trace := says(t, 0, []string{"--version"})
	_, later, _ := strings.Cut(trace, "/cmd/internal/startup ")
	if !strings.Contains(later, "init net/http ") {
		t.Errorf("the package startup is initialised too late, or never: %s", trace)
	}
}
