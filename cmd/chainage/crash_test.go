//go:build unix

package main

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/chainage/chainage/pipeline"
)

var formats = []string{"geojson", "geojsonseq", "gpkg", "wkb", "parquet", "html"}

var withoutCRS = strings.NewReplacer("EPSG:2056", "", "CH1903+ / LV95", "", "CH1903+", "").Replace

// twoNights makes two sets of inputs, whose outputs differ in every file, and of which only the first has unplaced/.
func twoNights(t *testing.T) {
	t.Chdir(t.TempDir())
	rail := get(t, archive, "rail/valley-line.ifc")
	for i := range 3 {
		put(t, fmt.Sprintf("old/%d.ifc", i), []string{rail, withoutCRS(rail)}[i%2])
		put(t, fmt.Sprintf("new/%d.ifc", i+1), strings.ReplaceAll(rail, "Valley", "Hill"))
	}
}

// await returns once a path exists, or once done is closed.
func await(pattern string, done <-chan struct{}) {
	for {
		select {
		case <-done:
			return
		default:
			if found, _ := filepath.Glob(pattern); found != nil {
				return
			}
		}
	}
}

// kill starts a run, and kills it some time after a path has appeared, unless it has ended by then.
func kill(t *testing.T, run *exec.Cmd, pattern string, after time.Duration) {
	if err := run.Start(); err != nil {
		t.Fatal(err)
	}
	done := make(chan struct{})
	go func() {
		run.Wait()
		close(done)
	}()
	await(pattern, done)
	time.Sleep(after)
	run.Process.Kill()
	<-done
}

func TestAKilledRunLeavesWholeFiles(t *testing.T) {
	for _, flags := range [][]string{
		{"-f", strings.Join(formats, ",")},
		{"--partition", "source"},
		{"--partition", "source", "--cache", "cache"},
	} {
		twoNights(t)
		convert := func(in, out string) *exec.Cmd {
			arguments := []string{"convert", in, "-o", out, "--overwrite", "--tolerance", "0.05"}
			return exec.Command("chainage", slices.Concat(arguments, flags)...)
		}
		execute(t, 0, convert("old", "was"))
		execute(t, 0, convert("new", "will"))
		was, will := contents(t, "was"), contents(t, "will")

		// The moments: while writing, while staging, and at several points of the swap.
		moments := []string{
			"*.staging/*/draft-*-1*", "*.staging/*-*[0-9]", "*.staging/report", "*.journal", "*.journal", "*.journal",
		}
		for i, moment := range moments {
			os.RemoveAll("out")
			execute(t, 0, convert("old", "out"))
			kill(t, convert("new", "out"), "out/.chainage-"+moment, time.Duration(max(i-3, 0))*time.Millisecond)

			now := contents(t, "out")
			for name, content := range now {
				if !strings.HasPrefix(name, ".chainage-") && content != was[name] && content != will[name] {
					t.Errorf("killed at %s, %s is neither old nor new", moment, name)
				}
			}
			var report pipeline.Report
			if text, err := os.ReadFile("out/report.json"); err == nil {
				if err := json.Unmarshal(text, &report); err != nil {
					t.Fatal(err)
				}
				for _, output := range report.Outputs {
					want := will
					if report.Files[0].Source == "0.ifc" {
						want = was
					}
					if now[output.Path] != want[output.Path] {
						t.Errorf("killed at %s, the report describes another %s", moment, output.Path)
					}
				}
			}
			execute(t, 0, convert("new", "out"))
			if !maps.Equal(contents(t, "out"), will) {
				t.Errorf("killed at %s, the next run leaves %v", moment, slices.Sorted(maps.Keys(contents(t, "out"))))
			}
		}
	}
}

// published returns the files of out, without reports and a run's own files.
func published(t *testing.T) map[string]string {
	files := contents(t, "out")
	maps.DeleteFunc(files, func(name, _ string) bool { return strings.HasPrefix(name, ".chainage-") })
	return files
}

func nightly(flags ...string) *exec.Cmd {
	arguments := []string{"convert", "new", "-o", "out", "--overwrite", "--tolerance", "0.05", "--cache", "cache"}
	return exec.Command("chainage", append(arguments, flags...)...)
}

func TestAKilledUnchangedNightLeavesTheReport(t *testing.T) {
	for _, flag := range []string{"--partition=source", "--format=gpkg,parquet"} {
		twoNights(t)
		execute(t, 0, nightly(flag))
		was := contents(t, "out")
		for _, moment := range []string{"*.lock", "*.staging", "*.staging/report"} {
			kill(t, nightly(flag), "out/.chainage-"+moment, 0)
			if !json.Valid([]byte(get(t, "out/report.json"))) || !maps.Equal(published(t), was) {
				t.Errorf("with %s, killed at %s, the output has changed", flag, moment)
			}
			execute(t, 0, nightly(flag))
			if !maps.Equal(contents(t, "out"), was) {
				t.Errorf("with %s, killed at %s, the next run leaves other files", flag, moment)
			}
		}
	}
}

func TestAKilledRunCostsNoLastGoodRows(t *testing.T) {
	for _, flag := range []string{"--partition=source", "--format=gpkg,parquet"} {
		twoNights(t)
		good := get(t, "new/1.ifc")
		edited := strings.ReplaceAll(good, "Hill", "Lake")
		put(t, "new/2.ifc", edited)
		execute(t, 0, nightly(flag))
		want := contents(t, "out")
		moments := []string{"cache/*.pending", "out/.chainage-*.staging/report", "out/.*.journal", "out/.*.journal"}
		for i, moment := range moments {
			put(t, "new/1.ifc", good)
			put(t, "new/2.ifc", good)
			execute(t, 0, nightly(flag))
			put(t, "new/1.ifc", withoutCRS(good))
			put(t, "new/2.ifc", edited)
			kill(t, nightly(flag, "--keep-last-good"), moment, time.Duration(max(i-2, 0))*time.Millisecond)
			report := execute(t, 3, nightly(flag, "--keep-last-good", "--json"))
			if !strings.Contains(report, `"had_on_map": 2`) || !maps.Equal(contents(t, "out"), want) {
				t.Errorf("with %s, killed at %s, the next run has not kept the rows", flag, moment)
			}
		}
	}
}

func TestAFullDiskLeavesTheEarlierOutput(t *testing.T) {
	twoNights(t)
	for _, format := range formats {
		chainage(t, "convert", "old", "-o", format, "-f", format)
		was, report := contents(t, format), get(t, format, "report.json")
		// The limit on a file's size is in blocks of 512 bytes.
		const script = `ulimit -f 20; exec chainage convert new -o "$0" -f "$0" --overwrite`
		execute(t, 1, exec.Command("sh", "-c", script, format))
		if !maps.Equal(contents(t, format), was) || get(t, format, "report.json") != report {
			t.Errorf("%s has changed", format)
		}
	}
}

func TestASecondRunIsRefusedAndAnInterruptedOneExits130(t *testing.T) {
	twoNights(t)
	chainage(t, "convert", "old", "-o", "out")
	was := contents(t, "out")
	first := exec.Command("chainage", "convert", "new", "-", "-o", "out", "--overwrite")
	stdin, _ := first.StdinPipe() // which stays open, so that the run cannot end
	defer stdin.Close()
	if err := first.Start(); err != nil {
		t.Fatal(err)
	}
	done := make(chan struct{})
	go func() { first.Wait(); close(done) }()
	await("out/.chainage-*.staging", done)
	execute(t, 1, exec.Command("chainage", "convert", "new", "-o", "out", "--overwrite"))
	first.Process.Signal(syscall.SIGINT)
	<-done
	if code := first.ProcessState.ExitCode(); code != 130 || !maps.Equal(contents(t, "out"), was) {
		names := slices.Sorted(maps.Keys(contents(t, "out")))
		t.Errorf("the exit code is %d, and the output has become %v", code, names)
	}
}
