// Command chainage turns folders of IFC road and rail alignments into GIS layers.
//
// Each command has a file here. The flags that they share, and what those make of a job, are in cmd/internal/settings.
package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/chainage/chainage/cmd/internal/settings"
	"github.com/chainage/chainage/cmd/internal/terminal"
)

func main() { os.Exit(terminal.Main("chainage", run)) }

func newApp() *cli.App {
	app := &cli.App{
		Name:      "chainage",
		Usage:     "turn IFC road and rail alignments into GIS layers",
		UsageText: "chainage COMMAND INPUT... [options]",
		Version:   settings.Version(),
		Description: `An INPUT is a file, a folder, an archive, an s3:// prefix, or - for standard input.

Examples:
  chainage convert projects -o out
  chainage check projects/line-7.ifc
  chainage convert --help

Exit codes: 0 done; 1 failed, nothing published; 2 wrong usage; 3 some input failed; 130 interrupted.`,
		Commands:                  []*cli.Command{convertCommand(), inspectCommand(), checkCommand(), locateCommand(), completionCommand()},
		DisableSliceFlagSeparator: true,
		OnUsageError:              settings.OnUsageError,
		ExitErrHandler:            func(*cli.Context, error) {}, // terminal.Main chooses the exit code
	}
	for _, command := range app.Commands {
		command.OnUsageError, command.HideHelpCommand = settings.OnUsageError, true
	}
	return app
}

func run(ctx context.Context) error {
	app, arguments := newApp(), os.Args[1:]
	if len(arguments) == 0 {
		app.Writer = os.Stderr
		return errors.Join(app.Run([]string{app.Name, "--help"}), terminal.Usage(errors.New("name a command")))
	}
	switch name, command := arguments[0], app.Command(arguments[0]); {
	case command != nil:
		ordered, err := settings.FlagsFirst(arguments[1:], command.Flags, nil)
		if err != nil {
			return err
		}
		arguments = append([]string{name}, ordered...)
	case name == "help" && len(arguments) > 1 && app.Command(arguments[1]) == nil:
		return terminal.Usage(fmt.Errorf("there is no command %q%s", arguments[1], settings.Suggest(arguments[1], commandNames(app), "")))
	case name == "version":
		arguments = []string{"--version"}
	case name != "help" && !strings.HasPrefix(name, "-"):
		return terminal.Usage(fmt.Errorf("there is no command %q%s", name, settings.Suggest(name, commandNames(app), "")))
	case name != "help" && name != "-v" && name != "-h" && name != "--version" && name != "--help":
		return terminal.Usage(fmt.Errorf("a command must come before %s%s", name, settings.Suggest(name, []string{"--version", "--help"}, "")))
	}
	return app.RunContext(ctx, append([]string{app.Name}, arguments...))
}

func commandNames(app *cli.App) (names []string) {
	for _, command := range app.Commands {
		names = append(names, command.Name)
	}
	return names
}

func newJSONEncoder(w io.Writer) *json.Encoder {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder
}
