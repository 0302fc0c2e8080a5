package settings

import (
	"fmt"
	"os"
	"runtime/debug"
)

// version is set by the linker in a release build.
var version string

// Version returns the version of the program.
func Version() string {
	if version != "" {
		return version
	}
	info, ok := debug.ReadBuildInfo()
	if !ok || info.Main.Version == "" || info.Main.Version == "(devel)" {
		return "development"
	}
	return info.Main.Version
}

// buildIdentity differs between any two builds, even of one version: it includes the executable's size and time.
func buildIdentity() string {
	identity := Version()
	if executable, err := os.Executable(); err == nil {
		if info, err := os.Stat(executable); err == nil {
			identity += fmt.Sprint(" ", info.Size(), " ", info.ModTime().UnixNano())
		}
	}
	return identity
}
