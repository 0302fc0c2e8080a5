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
	const near = 2 // edits; a word that holds another is no further from it
	best := ""
	least := near + len(word)/4
	for _, candidate := range known {
		distance := smetrics.WagnerFischer(word, candidate, 1, 1, 1)
		if overlap(word, candidate) {
			distance = min(distance, near)
		}
		firstNear := distance == near && best == "" && len(word) > near
		if distance < least || firstNear {
			best, least = candidate, distance
		}
	}
	if best == "" || len(best) == 1 {
		return "."
	}
	return fmt.Sprintf("; did you mean %s%s?", prefix, best)
}

// overlap reports whether one word holds the other, and neither is so short that this means nothing.
func overlap(a, b string) bool {
	const shortest = 3
	if len(a) < shortest || len(b) < shortest {
		return false
	}
	return strings.Contains(a, b) || strings.Contains(b, a)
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
			takesValue[name] = flag.(cli.DocGenerationFlag).TakesValue()
			known = append(known, name)
		}
	}
	var options, inputs []string
	for i := 0; i < len(arguments); {
		argument := arguments[i]
		bare := strings.TrimLeft(argument, "-")
		name, _, hasValue := strings.Cut(bare, "=")
		needsValue, isKnown := takesValue[name]
		valueFollows := needsValue && !hasValue
		used := 1
		switch {
		case argument == "--":
			inputs = append(inputs, arguments[i+1:]...)
			used = len(arguments)
		case argument == "-" || !strings.HasPrefix(argument, "-"):
			inputs = append(inputs, argument)
		case !isKnown:
			used = 0
			if foreign != nil {
				used = foreign(arguments[i:])
			}
			if used != 0 {
				break
			}
			parts := splitShort(argument, takesValue)
			if parts == nil {
				return nil, terminal.Usage(fmt.Errorf("there is no flag --%s%s", name, Suggest(name, known, "--")))
			}
			arguments = slices.Concat(arguments[:i], parts, arguments[i+1:]) // the parts are read next
		case valueFollows && i+1 == len(arguments):
			return nil, terminal.Usage(fmt.Errorf("%s needs a value", argument))
		case name == "h" || name == "help":
			return []string{"--help"}, nil
		default:
			if valueFollows {
				used = 2
			}
			// By its first name, since the parser refuses a list that is given under two.
			joinedValue := bare[len(name):]
			options = append(options, "--"+firstName(flags, name)+joinedValue)
			options = append(options, arguments[i+1:i+used]...)
		}
		i += used
	}
	return slices.Concat(options, []string{"--"}, inputs), nil
}

// firstName returns the name of the flag that name is, or is an alias of.
func firstName(flags []cli.Flag, name string) string {
	i := slices.IndexFunc(flags, func(f cli.Flag) bool { return slices.Contains(f.Names(), name) })
	return flags[i].Names()[0]
}

// splitShort turns -qn into -q -n and -j2 into -j 2, or returns nil. A word such as -overwrit is a mistyped flag rather
// than an output, so only a number may be joined to its flag.
func splitShort(argument string, takesValue map[string]bool) (parts []string) {
	for i := 1; i < len(argument); i++ {
		letter, rest := argument[i:i+1], argument[i+1:]
		needsValue, isKnown := takesValue[letter]
		onlyDigits := strings.Trim(rest, "0123456789") == ""
		switch {
		case !isKnown, needsValue && !onlyDigits:
			return nil
		case needsValue && rest != "":
			return append(parts, "-"+letter, rest)
		}
		parts = append(parts, "-"+letter)
	}
	return parts
}

// OnUsageError words the parser's complaint about a flag's value.
func OnUsageError(_ *cli.Context, err error, _ bool) error {
	wording := strings.NewReplacer("for flag -", "for --", "parse error", "it must be a plain number")
	return terminal.Usage(errors.New(wording.Replace(err.Error())))
}
