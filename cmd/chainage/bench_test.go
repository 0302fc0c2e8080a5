package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chainage/chainage/testdata/design"
)

// makeLarge writes the sample railway among 300 MB of building geometry.
func makeLarge(b *testing.B, folder string) {
	var text strings.Builder
	before, after, _ := strings.Cut(get(b, archive, "rail/valley-line.ifc"), "DATA;\n")
	text.WriteString(before + "DATA;\n")
	for id := 10_000; text.Len() < 300e6; id += 4 {
		const loop = "#%d=IFCCARTESIANPOINT((%d.1250000031,7.2999999523,%d.5));\n" +
			"#%d=IFCPOLYLOOP((#%[1]d,#%[1]d,#%[1]d));\n"
		fmt.Fprintf(&text, loop, id, id%977, id%31, id+1)
		fmt.Fprintf(&text, "#%d=IFCFACEOUTERBOUND(#%d,.T.);\n", id+2, id+1)
		fmt.Fprintf(&text, "#%d=IFCPROPERTYSINGLEVALUE('Class',$,IFCLABEL('C30/37'),$);\n", id+3)
	}
	put(b, filepath.Join(folder, "large.ifc"), text.String()+after)
}

// makeArchive writes 1,000 files with five random alignments each.
func makeArchive(b *testing.B, folder string) {
	for i := range uint64(1000) {
		file := design.New("IFC4X3_ADD2")
		file.Map("EPSG:25832", "552000.,5683000.,0.,1.,0.,1.")
		for j := range uint64(5) {
			file.Layouts(design.Random(5*(i%20) + j))
		}
		put(b, fmt.Sprintf("%s/project-%d/%d.ifc", folder, i/50, i), file.String())
	}
}

// BenchmarkConvert times whole runs of the command, also as multiples of the time that grep takes over the same bytes.
func BenchmarkConvert(b *testing.B) {
	for _, workload := range []struct {
		name string
		make func(*testing.B, string)
	}{
		{"small", func(b *testing.B, folder string) { os.CopyFS(folder, os.DirFS(filepath.Join(archive, "rail"))) }},
		{"large", makeLarge},
		{"archive", makeArchive},
	} {
		b.Run(workload.name, func(b *testing.B) {
			in := b.TempDir()
			workload.make(b, in)
			start := time.Now()
			execute(b, 0, exec.Command("grep", "-rac", "IFCALIGNMENT", in))
			floor := time.Since(start)
			for _, format := range []string{"parquet", "gpkg", "geojson"} {
				b.Run(format, func(b *testing.B) {
					out := b.TempDir()
					for b.Loop() {
						chainage(b, "convert", in, "-o", out, "-f", format, "--overwrite")
					}
					b.ReportMetric(float64(b.Elapsed())/float64(b.N)/float64(floor), "greps")
				})
			}
		})
	}
}
