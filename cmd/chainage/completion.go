package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/chainage/chainage/cmd/internal/settings"
	"github.com/chainage/chainage/cmd/internal/terminal"
)

// zshPrelude lets zsh run the script for bash.
const zshPrelude = `autoload -U +X compinit bashcompinit
(( $+functions[compdef] )) || compinit
bashcompinit
`

func completionCommand() *cli.Command {
	return &cli.Command{
		Name:      "completion",
		Usage:     "print a script for shell completion",
		UsageText: "chainage completion bash|zsh|fish",
		Description: `Examples:
  source <(chainage completion bash)
  source <(chainage completion zsh)
  chainage completion fish | source`,
		Action: func(c *cli.Context) (err error) {
			var script string
			switch c.Args().First() {
			case "bash":
				script = bashCompletion(c.App)
			case "zsh":
				script = zshPrelude + bashCompletion(c.App)
			case "fish":
				script, err = c.App.ToFishCompletion()
			default:
				return terminal.Usage(errors.New("name a shell: bash, zsh or fish"))
			}
			fmt.Print(script)
			return err
		},
	}
}

// bashCompletion offers commands, flags and the values of flags that have a fixed set, and otherwise file names.
func bashCompletion(app *cli.App) string {
	var flags strings.Builder
	for _, command := range app.Commands {
		fmt.Fprintf(&flags, "        %s) words='--help", command.Name)
		for _, flag := range command.Flags {
			if name := flag.Names()[0]; name != "help" {
				flags.WriteString(" --" + name)
			}
		}
		flags.WriteString("' ;;\n")
	}
	commands := strings.Join(commandNames(app), " ")
	formats := strings.Join(settings.FormatNames(), " ")
	layers := strings.Join(settings.LayerNames(), " ") + " changes"
	return fmt.Sprintf(`_chainage() {
    local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD-1]} words='' chosen=''
    if [[ $word == "=" ]]; then
        word=''
    elif [[ $before == "=" ]]; then
        before=${COMP_WORDS[COMP_CWORD-2]}
    fi
    if [[ $COMP_CWORD == 1 ]]; then
        words='%s --version'
    elif [[ $word == -* ]]; then
        case ${COMP_WORDS[1]} in
%s        esac
    else
        case $before in
        -f | --format) words='%s' ;;
        --layers) words='%s' ;;
        --output-crs) words='source local' ;;
        --partition) words='source' ;;
        --read) words='ifc landxml' ;;
        --dim) words='XY XYZ XYM' ;;
        completion) words='bash zsh fish' ;;
        esac
        [[ ${COMP_WORDS[1]} == explain ]] && words='%s'
        [[ $word == *,* ]] && chosen=${word%%,*},
    fi
    COMPREPLY=($(compgen -P "$chosen" -W "$words" -- "${word##*,}"))
}
complete -o default -F _chainage chainage
`, commands, &flags, formats, layers, strings.Join(findingCodes(), " "))
}
