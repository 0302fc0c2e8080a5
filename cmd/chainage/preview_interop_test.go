//go:build interop

package main

import (
	"fmt"
	"os"
	"strings"
	"testing"
)

func TestInteropPreview(t *testing.T) {
	const hostile = `</script><img src=x onerror=alert(1)><!-- & "{{data}}" {{world}}`
	known, _ := knownPoint(t, "EPSG:4326")
	unplace := strings.NewReplacer("EPSG:25832", "", "ETRS89 / UTM zone 32N", "", "Ring road", hostile)
	for _, crs := range []string{"EPSG:4326", "EPSG:3035", "source"} {
		t.Chdir(t.TempDir())
		os.CopyFS("in", os.DirFS(archive))
		put(t, "in/broken.ifc", "<html></html>")
		put(t, "in/depot.ifc", get(t, root, "testdata/no-crs/local/depot.ifc"))
		put(t, "in/nowhere's [1] $HOME <img src=x>.ifc", unplace.Replace(get(t, archive, "road/ring-road.ifc")))
		node(t, "preview.mjs", hostile, crs, fmt.Sprint(known[0]), fmt.Sprint(known[1]))
	}
}
