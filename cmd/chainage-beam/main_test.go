package main

import (
	"bytes"
	"encoding/json"
	"io/fs"
	"maps"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/chainage/chainage/pipeline"
)

func TestMain(m *testing.M) {
	if os.Getenv("BE_CHAINAGE_BEAM") != "" {
		main()
	}
	m.Run()
}

func requireOnlyLoopback(t *testing.T) {
	addresses, err := net.InterfaceAddrs()
	if err != nil {
		t.Fatal(err)
	}
	for _, address := range addresses {
		if ip, _, _ := net.ParseCIDR(address.String()); !ip.IsLoopback() {
			t.Fatal("Prism's job server listens on every interface, " +
				"so run this test as `task beam` does, in a network namespace")
		}
	}
}

func execute(t *testing.T, command *exec.Cmd) string {
	t.Helper()
	output, _ := command.CombinedOutput()
	if code := command.ProcessState.ExitCode(); code != 3 {
		t.Fatalf("%v exits %d:\n%s", command.Args, code, output)
	}
	return string(output)
}

func published(t *testing.T, folder string) (parts map[string][]byte, report pipeline.Report) {
	parts = map[string][]byte{}
	err := fs.WalkDir(os.DirFS(folder), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			parts[name], err = os.ReadFile(filepath.Join(folder, name))
		}
		return err
	})
	if err != nil || json.Unmarshal(parts["report.json"], &report) != nil {
		t.Fatal(folder, "has no report", err)
	}
	delete(parts, "report.json")
	report.Summary.Seconds = 0
	return parts, report
}

func TestPrismGivesThePartsOfConvert(t *testing.T) {
	requireOnlyLoopback(t)
	folder := t.TempDir()
	in := filepath.Join(folder, "in")
	plain := filepath.Join(folder, "plain")
	beamed := filepath.Join(folder, "beamed")
	chainage := filepath.Join(folder, "chainage")
	if err := os.CopyFS(in, os.DirFS("../../testdata/archive")); err != nil {
		t.Fatal(err)
	}
	os.WriteFile(filepath.Join(in, "broken.ifc"), []byte("ISO-10303-21;HEADER;"), 0o666)
	compile := exec.Command("go", "build", "-C", "../..", "-o", chainage, "./cmd/chainage")
	if output, err := compile.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	execute(t, exec.Command(chainage, "convert", in, "-o", plain, "--partition", "source", "--tolerance", "0.01"))
	wantParts, wantReport := published(t, plain)

	for range 2 { // the second time over its own output
		command := exec.Command(os.Args[0], in, "--runner", "prism", "-o", beamed,
			"--job_name=test", "--tolerance", "0.01", "--overwrite")
		command.Env = append(os.Environ(), "BE_CHAINAGE_BEAM=1")
		if output := execute(t, command); !strings.Contains(output, "3 alignments from 3 files, of which 1 failed") {
			t.Errorf("the counters are missing from:\n%s", output)
		}
		parts, report := published(t, beamed)
		const schemas, ofRail, ofRoad = 9, 8, 5
		sameParts := len(parts) == schemas+ofRail+ofRoad && maps.EqualFunc(parts, wantParts, bytes.Equal)
		if !sameParts || !reflect.DeepEqual(report, wantReport) {
			t.Errorf("the %d parts or the report differ: %+v", len(parts), report)
		}
	}
}
