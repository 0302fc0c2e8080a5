package terminal

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"

	"github.com/rivo/uniseg"
	"golang.org/x/term"
)

// Out is standard output, buffered. Lines and tables that are written to it fit the terminal.
type Out struct{ *bufio.Writer }

// Stdout returns one, which the caller flushes.
func Stdout() Out { return Out{bufio.NewWriter(os.Stdout)} }

// Width returns the columns of the terminal that a writer leads to, or those in COLUMNS. It is 0 for a pipe or a file,
// whose readers expect a message on one line.
func Width(w io.Writer) int {
	const narrowest = 20
	if _, isOut := w.(Out); isOut {
		w = os.Stdout
	}
	file, isFile := w.(*os.File)
	if !isFile {
		return 0
	}
	width, _, err := term.GetSize(int(file.Fd()))
	if err != nil || width == 0 {
		width, _ = strconv.Atoi(os.Getenv("COLUMNS"))
	}
	if width <= 0 {
		return 0
	}
	return max(width, narrowest)
}

// Line writes one line of text that may hold names from files. What does not fit goes on below, further indented.
func Line(w io.Writer, text string) {
	for _, line := range hanging(Safe(text), Width(w)) {
		fmt.Fprintln(w, line)
	}
}

func hanging(text string, width int) []string {
	const further = "  "
	words := strings.TrimLeft(text, " ")
	indent := text[:len(text)-len(words)]
	if width == 0 || uniseg.StringWidth(text) <= width {
		return []string{text}
	}
	indent = indent[:min(len(indent), width/3)]
	first, rest := cutToWidth(words, width-len(indent))
	lines := []string{indent + first}
	for _, line := range wrapped(rest, width-len(indent+further)) {
		lines = append(lines, indent+further+line)
	}
	return lines
}

func wrapped(text string, width int) (lines []string) {
	for text != "" {
		var line string
		line, text = cutToWidth(text, width)
		lines = append(lines, line)
	}
	return lines
}

// cutToWidth parts a text at the last blank that fits in so many columns, or else after the last character that does.
func cutToWidth(text string, width int) (line, rest string) {
	end, used, state := 0, 0, -1
	for rest = text; rest != ""; {
		var character string
		var columns int
		character, rest, columns, state = uniseg.FirstGraphemeClusterInString(rest, state)
		used += columns
		if used > width && end > 0 {
			blank := strings.LastIndexByte(text[:end+1], ' ')
			if blank > 0 {
				end = blank
			}
			break
		}
		end += len(character)
	}
	return strings.TrimRight(text[:end], " "), strings.TrimLeft(text[end:], " ")
}

// CommandLine writes a command after some words. It is broken only between its words, and so that it can be pasted.
func CommandLine(w io.Writer, lead string, words ...string) {
	const continued = ` \`
	width := Width(w)
	line := lead
	for i, word := range words {
		word = Safe(Command(word))
		switch {
		case i == 0:
			line += word
		case width > 0 && uniseg.StringWidth(line+" "+word+continued) > width:
			fmt.Fprintln(w, line+continued)
			line = "    " + word
		default:
			line += " " + word
		}
	}
	fmt.Fprintln(w, line)
}

// Help returns a writer for the help text. A flag's description that does not fit beside it goes below.
func Help(to *os.File) io.Writer {
	if Width(to) == 0 {
		return to
	}
	return &helpWriter{to: to}
}

type helpWriter struct {
	to      *os.File
	pending []byte
}

func (h *helpWriter) Write(p []byte) (int, error) {
	h.pending = append(h.pending, p...)
	for {
		line, rest, isWhole := bytes.Cut(h.pending, []byte("\n"))
		if !isWhole {
			return len(p), nil
		}
		h.writeLine(string(line))
		h.pending = rest
	}
}

func (h *helpWriter) writeLine(line string) {
	words := strings.TrimLeft(line, " ")
	indent := line[:len(line)-len(words)]
	name, description, hasColumns := strings.Cut(words, "  ")
	if !hasColumns || uniseg.StringWidth(line) <= Width(h.to) {
		Line(h.to, line)
		return
	}
	Line(h.to, indent+name)
	Line(h.to, indent+"    "+strings.TrimSpace(description))
}
