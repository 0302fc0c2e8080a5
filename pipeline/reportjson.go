package pipeline

import (
	"bufio"
	"bytes"
	"encoding/json"
	"io"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/chainage/chainage/pipeline/alignment"
)

// WriteJSON writes the report as report.json holds it: an empty Error or Schema is null, and no list is null.
func (r *Report) WriteJSON(w io.Writer) error {
	head := *r
	head.Losses = append([]Loss{}, r.Losses...)
	head.Removed = append([]string{}, r.Removed...)
	head.Outputs, head.Files = nil, nil
	text, err := json.MarshalIndent(head, "", "  ")
	if err != nil {
		return err
	}
	text = bytes.TrimSuffix(text, []byte("null,\n  \"files\": null\n}"))
	out := bufio.NewWriterSize(w, 64<<10)
	out.Write(text)
	if err := writeList(out, r.Outputs); err != nil {
		return err
	}
	out.WriteString(",\n  \"files\": ")
	files := make([]fileJSON, len(r.Files))
	for i, f := range r.Files {
		files[i] = jsonOf(f)
	}
	if err := writeList(out, files); err != nil {
		return err
	}
	out.WriteString("\n}\n")
	return out.Flush()
}

// writeList writes one of the two long lists. It encodes a few pieces at a time, one on each processor, since this is
// a fifth of a night on which nothing has changed.
func writeList[T Output | fileJSON](out *bufio.Writer, items []T) error {
	const perPiece, closing = 128, "\n  ]"
	if len(items) == 0 {
		out.WriteString("[]")
		return nil
	}
	before := "["
	pieces := slices.Collect(slices.Chunk(items, perPiece))
	for round := range slices.Chunk(pieces, 2*runtime.GOMAXPROCS(0)) {
		texts := make([][]byte, len(round))
		var group errgroup.Group
		for i, piece := range round {
			group.Go(func() (err error) {
				texts[i], err = json.MarshalIndent(piece, "  ", "  ")
				return err
			})
		}
		if err := group.Wait(); err != nil {
			return err
		}
		for _, text := range texts {
			out.WriteString(before)
			out.Write(text[len("[") : len(text)-len(closing)])
			before = ","
		}
	}
	out.WriteString(closing)
	return nil
}

func jsonOf(f FileReport) fileJSON {
	if f.Findings == nil {
		f.Findings = []alignment.Finding{}
	}
	return fileJSON{Source: f.Source, Status: f.Status, Error: orNull(f.Error), Schema: orNull(f.Schema), FileReport: f}
}

// fileJSON shadows the first fields of a FileReport, so that two of them can be null and all keep their order.
type fileJSON struct {
	Source string  `json:"source"`
	Status Status  `json:"status"`
	Error  *string `json:"error"`
	Schema *string `json:"schema"`
	FileReport
}

func orNull(text string) *string {
	if text == "" {
		return nil
	}
	return &text
}
