package settings

import (
	"cmp"
	"fmt"
	"os"
	"runtime/debug"
)

// version is set by the linker in a release build.
var version string

// Version returns the version of the program.
func Version() string {
	if info, ok := debug.ReadBuildInfo(); ok && version == "" && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return cmp.Or(version, "development")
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
