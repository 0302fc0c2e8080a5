package main

import (
	"bytes"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// TestMain puts this program on the PATH as chainage, so that tests run it as a process.
func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"chainage": main}) }

var (
	root, _ = filepath.Abs("../..")
	archive = filepath.Join(root, "testdata", "archive")
)

// TestScripts runs testdata/scripts. Each starts with the sample archive in archive/, and may use
//
//	exits CODE ARGUMENT...    which runs chainage and requires that exit code
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata/scripts",
		Setup: func(env *testscript.Env) error {
			return os.CopyFS(filepath.Join(env.WorkDir, "archive"), os.DirFS(archive))
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits},
	})
}

func exits(ts *testscript.TestScript, _ bool, arguments []string) {
	code := 0
	if err := ts.Exec("chainage", arguments[1:]...); err != nil {
		code = err.(*exec.ExitError).ExitCode()
	}
	if strconv.Itoa(code) != arguments[0] {
		ts.Fatalf("the exit code is %d", code)
	}
}

// execute runs a command that must exit with a code, and returns its standard output.
func execute(t testing.TB, code int, command *exec.Cmd) string {
	t.Helper()
	var stderr bytes.Buffer
	command.Stderr = &stderr
	output, err := command.Output()
	if command.ProcessState == nil || command.ProcessState.ExitCode() != code {
		t.Fatalf("%v gives %v, want exit code %d\n%s%s", command.Args, err, code, output, &stderr)
	}
	return string(output)
}

func chainage(t testing.TB, arguments ...string) string {
	t.Helper()
	return execute(t, 0, exec.Command("chainage", arguments...))
}

func put(t testing.TB, name, content string) {
	t.Helper()
	os.MkdirAll(filepath.Dir(name), 0o777)
	if err := os.WriteFile(name, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
}

func get(t testing.TB, name ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(name...))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// contents returns the files below a folder, without reports, whose timings differ.
func contents(t testing.TB, folder string) map[string]string {
	files := map[string]string{}
	fs.WalkDir(os.DirFS(folder), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && !strings.HasPrefix(name, "report") {
			files[name] = get(t, folder, name)
		}
		return nil
	})
	return files
}
