package settings

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"
	"github.com/xrash/smetrics"

	"github.com/chainage/chainage/cmd/internal/terminal"
)

// Suggest returns the end of a sentence about an unknown word: a question that offers the nearest known one, or a stop.
func Suggest(word string, known []string, prefix string) string {
	best, least := "", 2+len(word)/4
	for _, candidate := range known {
		distance := smetrics.WagnerFischer(word, candidate, 1, 1, 1)
		if len(word) >= 3 && len(candidate) >= 3 && (strings.Contains(candidate, word) || strings.Contains(word, candidate)) {
			distance = min(distance, 2)
		}
		if distance < least || distance == 2 && best == "" && len(word) > 2 {
			best, least = candidate, distance
		}
	}
	if best == "" || len(best) == 1 {
		return "."
	}
	return fmt.Sprintf("; did you mean %s%s?", prefix, best)
}

// FlagsFirst moves a command's flags before its inputs, because the parser takes all after an input for inputs too.
//
// A flag that is not among flags is offered to foreign, which may be nil, with the arguments from it on. That returns
// how many of them are its own, or 0 if the flag is unknown.
func FlagsFirst(arguments []string, flags []cli.Flag, foreign func([]string) int) ([]string, error) {
	takesValue := map[string]bool{"h": false, "help": false}
	known := []string{"help"}
	for _, flag := range flags {
		for _, name := range flag.Names() {
			takesValue[name], known = flag.(cli.DocGenerationFlag).TakesValue(), append(known, name)
		}
	}
	var options, inputs []string
	for i := 0; i < len(arguments); {
		argument := arguments[i]
		name, _, hasValue := strings.Cut(strings.TrimLeft(argument, "-"), "=")
		needsValue, isKnown := takesValue[name]
		used := 1
		switch {
		case argument == "--":
			inputs, used = append(inputs, arguments[i+1:]...), len(arguments)
		case argument == "-" || !strings.HasPrefix(argument, "-"):
			inputs = append(inputs, argument)
		case !isKnown:
			if used = 0; foreign != nil {
				used = foreign(arguments[i:])
			}
			if parts := splitShort(argument, takesValue); used == 0 && parts != nil {
				arguments = slices.Concat(arguments[:i], parts, arguments[i+1:])
			} else if used == 0 {
				return nil, terminal.Usage(fmt.Errorf("there is no flag --%s%s", name, Suggest(name, known, "--")))
			}
		case needsValue && !hasValue && i+1 == len(arguments):
			return nil, terminal.Usage(fmt.Errorf("%s needs a value", argument))
		case name == "h" || name == "help":
			return []string{"--help"}, nil
		default:
			if needsValue && !hasValue {
				used = 2
			}
			// By its first name, since the parser refuses a list that is given under two.
			first := flags[slices.IndexFunc(flags, func(f cli.Flag) bool { return slices.Contains(f.Names(), name) })].Names()[0]
			options = append(append(options, "--"+first+strings.TrimLeft(argument, "-")[len(name):]), arguments[i+1:i+used]...)
		}
		i += used
	}
	return slices.Concat(options, []string{"--"}, inputs), nil
}

// splitShort turns -qn into -q -n and -j2 into -j 2, or returns nil. A word such as -overwrit is a mistyped flag rather
// than an output, so only a number may be joined to its flag.
func splitShort(argument string, takesValue map[string]bool) (parts []string) {
	for i := 1; i < len(argument); i++ {
		needsValue, isKnown := takesValue[argument[i:i+1]]
		switch rest := argument[i+1:]; {
		case !isKnown || needsValue && strings.Trim(rest, "0123456789") != "":
			return nil
		case needsValue && rest != "":
			return append(parts, "-"+argument[i:i+1], rest)
		}
		parts = append(parts, "-"+argument[i:i+1])
	}
	return parts
}

// OnUsageError words the parser's complaint about a flag's value.
func OnUsageError(_ *cli.Context, err error, _ bool) error {
	return terminal.Usage(errors.New(strings.NewReplacer("for flag -", "for --", "parse error", "it must be a plain number").Replace(err.Error())))
}
