// Command chainage turns folders of road and rail alignments, in IFC and LandXML, into GIS layers.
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
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/chainage/chainage/cmd/internal/settings"
	_ "github.com/chainage/chainage/cmd/internal/startup" // spares short runs a garbage collection
	"github.com/chainage/chainage/cmd/internal/terminal"
)

func main() { os.Exit(terminal.Main("chainage", run)) }

func newApp() *cli.App {
	commands := []*cli.Command{
		convertCommand(), inspectCommand(), checkCommand(), crsCommand(), diffCommand(), locateCommand(),
		explainCommand(), completionCommand(),
	}
	app := &cli.App{
		Name:      "chainage",
		Usage:     "turn road and rail alignments in IFC and LandXML into GIS layers",
		UsageText: "chainage COMMAND INPUT... [options]",
		Version:   settings.Version(),
		Description: `An INPUT is a file, a folder, an archive, an s3:// prefix, or - for standard input.

Examples:
  chainage convert projects -o out
  chainage check projects/line-7.ifc
  chainage convert --help

Exit codes: 0 done; 1 failed, nothing published; 2 wrong usage; 3 something needs a look; 130 interrupted.`,
		Commands:                  commands,
		Writer:                    terminal.Help(os.Stdout),
		DisableSliceFlagSeparator: true,
		OnUsageError:              settings.OnUsageError,
		ExitErrHandler:            func(*cli.Context, error) {}, // terminal.Main chooses the exit code
	}
	for _, command := range app.Commands {
		command.OnUsageError = settings.OnUsageError
		command.HideHelpCommand = true
	}
	return app
}

func run(ctx context.Context) error {
	app := newApp()
	arguments := os.Args[1:]
	if len(arguments) == 0 {
		app.Writer = terminal.Help(os.Stderr)
		err := app.Run([]string{app.Name, "--help"})
		return errors.Join(err, terminal.Usage(errors.New("name a command")))
	}
	arguments, err := prepareArguments(app, arguments)
	if err != nil {
		return err
	}
	return app.RunContext(ctx, append([]string{app.Name}, arguments...))
}

// prepareArguments checks the first argument, and returns all of them in the form that the parser takes.
func prepareArguments(app *cli.App, arguments []string) ([]string, error) {
	name, rest := arguments[0], arguments[1:]
	command := app.Command(name)
	switch {
	case command != nil:
		ordered, err := settings.FlagsFirst(rest, command.Flags, nil)
		if err != nil {
			return nil, err
		}
		return append([]string{name}, ordered...), nil
	case name == "help" && len(rest) > 0 && app.Command(rest[0]) == nil:
		return nil, unknownCommand(app, rest[0])
	case name == "version":
		return []string{"--version"}, nil
	case slices.Contains([]string{"help", "-h", "--help", "-v", "--version"}, name):
		return arguments, nil
	case !strings.HasPrefix(name, "-"):
		return nil, unknownCommand(app, name)
	}
	suggestion := settings.Suggest(name, []string{"--version", "--help"}, "")
	return nil, terminal.Usage(fmt.Errorf("a command must come before %s%s", name, suggestion))
}

func unknownCommand(app *cli.App, name string) error {
	suggestion := settings.Suggest(name, commandNames(app), "")
	return terminal.Usage(fmt.Errorf("there is no command %q%s", name, suggestion))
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
