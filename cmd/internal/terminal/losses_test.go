package terminal

import (
	"strings"
	"testing"

	"github.com/chainage/chainage/pipeline"
)

func TestOnlyAFolderWithNoSourceLeftIsEmptied(t *testing.T) {
	cases := []struct{ left, removed, want string }{
		{"a.ifc", "b.ifc", ""},
		{"rail/a.ifc", "rail/b.ifc top.ifc", ""},
		{"railway/a.ifc", "rail/a.ifc rail/b.ifc", "rail"},
		{"north/road/a.ifc", "north/rail/2025/a.ifc south/set.zip/a.ifc", "north/rail south"},
		{"unlisted", "unlisted/a.ifc", ""},
		{"/data/a.ifc", "/mnt/share/a.ifc b.ifc", "/mnt"},
		{"a.ifc", "/b.ifc", ""},
	}
	for _, c := range cases {
		emptied := emptiedFolders([]pipeline.Source{{Name: c.left}}, strings.Fields(c.removed))
		if got := strings.Join(emptied, " "); got != c.want {
			t.Errorf("with %s left and %s removed, %q is emptied", c.left, c.removed, got)
		}
	}
}
