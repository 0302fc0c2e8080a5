// Package terminal is how the commands speak to people: errors and exit codes, progress, and the summary of a run.
package terminal

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"unicode"
)

// Exit codes.
const (
	exitDone        = 0
	exitFailed      = 1
	exitUsage       = 2
	exitPartial     = 3
	exitInterrupted = 130
)

// ErrPartial says that a command has done its work, and has already told of inputs that failed.
var ErrPartial = errors.New("some input failed")

// UsageError is a fault in the command line.
type UsageError struct{ error }

// Usage marks an error as one of usage.
func Usage(err error) error {
	if err == nil {
		return nil
	}
	return UsageError{err}
}

// Main runs a command until it ends or is interrupted, reports its error, and returns the exit code.
func Main(program string, command func(context.Context) error) int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	paceCollector()
	context.AfterFunc(ctx, stop) // a second signal ends the process at once
	err := command(ctx)
	switch {
	case err == nil:
		return exitDone
	case errors.Is(err, ErrPartial):
		return exitPartial
	case ctx.Err() != nil:
		Line(os.Stderr, program+": interrupted; nothing was published")
		return exitInterrupted
	case errors.As(err, &UsageError{}):
		Line(os.Stderr, program+": "+withoutSecrets(err.Error()))
		Line(os.Stderr, "Add --help for the usage.")
		return exitUsage
	default:
		oneLine := strings.ReplaceAll(withoutSecrets(err.Error()), "\n", "; ")
		Line(os.Stderr, program+": "+oneLine)
		return exitFailed
	}
}

// Safe spells out the characters of a text that would steer a terminal.
func Safe(text string) string {
	var out strings.Builder
	for _, r := range text {
		if steersTerminal(r) {
			out.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			out.WriteRune(r)
		}
	}
	return out.String()
}

func steersTerminal(r rune) bool {
	return unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) || r == '\u2028' || r == '\u2029'
}

// Count returns "1 file" or "2 files".
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}

// Command returns a command line that a POSIX shell would split into these words.
func Command(words ...string) string {
	needsQuotes := func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("-_=+.,:/@%", r)
	}
	quoted := make([]string, len(words))
	for i, word := range words {
		quoted[i] = word
		if word == "" || strings.ContainsFunc(word, needsQuotes) {
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}

// FreeName returns a name, with a number if need be, that no file in the working folder has.
func FreeName(wanted string) string {
	extension := filepath.Ext(wanted)
	name := wanted
	for n := 2; ; n++ {
		if _, err := os.Lstat(name); err != nil {
			return name
		}
		name = fmt.Sprint(strings.TrimSuffix(wanted, extension), "-", n, extension)
	}
}
