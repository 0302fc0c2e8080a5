package terminal

import (
	"fmt"
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/chainage/chainage/pipeline"
)

// Progress shows a run on standard error: as a bar on a terminal, and otherwise as a line now and then. Failures are
// told as they happen, even when it is quiet.
type Progress struct {
	out         io.Writer
	bar         *progressbar.ProgressBar
	quiet       bool
	done, total int
	lastLine    time.Time
}

const (
	linePause = 10 * time.Second
	barPause  = 100 * time.Millisecond
	barWidth  = 30
	besideBar = 50 // columns of words and figures
)

// NewProgress starts the display for so many sources.
func NewProgress(total int, quiet bool) *Progress {
	p := &Progress{out: os.Stderr, quiet: quiet, total: total, lastLine: time.Now()}
	if !quiet && term.IsTerminal(int(os.Stderr.Fd())) && total > 0 {
		p.bar = progressbar.NewOptions(total,
			progressbar.OptionSetWriter(os.Stderr),
			progressbar.OptionSetDescription("Converting"),
			progressbar.OptionSetWidth(min(barWidth, max(Width(os.Stderr)-besideBar, 1))),
			progressbar.OptionShowCount(),
			progressbar.OptionThrottle(barPause),
			progressbar.OptionSetRenderBlankState(true),
			progressbar.OptionClearOnFinish(),
		)
	}
	return p
}

// Step is a pipeline.Job's Progress.
func (p *Progress) Step(_ pipeline.Source, file pipeline.FileReport) {
	p.done++
	if file.Error != "" {
		p.Clear()
		Line(p.out, "error: "+file.Error)
	}
	if p.bar != nil {
		p.bar.Add(1)
	} else if !p.quiet && time.Since(p.lastLine) >= linePause {
		fmt.Fprintf(p.out, "%d of %d files done\n", p.done, p.total)
		p.lastLine = time.Now()
	}
}

// Clear takes the bar off the terminal.
func (p *Progress) Clear() {
	if p.bar != nil {
		p.bar.Clear()
	}
}
