package terminal

import (
	"io"
	"os"
	"path/filepath"
	"testing"
)

// written returns what a function writes to a file, for so many columns.
func written(t *testing.T, columns string, write func(io.Writer)) string {
	t.Setenv("COLUMNS", columns)
	name := filepath.Join(t.TempDir(), "screen")
	file, err := os.Create(name)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	write(file)
	text, _ := os.ReadFile(name)
	return string(text)
}

func TestLinesFitWithWideCharacters(t *testing.T) {
	const text = "  the line 東海道新幹線東海道新幹線 has a gap"
	for columns, want := range map[string]string{
		"":   text + "\n",
		"20": "  the line\n    東海道新幹線東海\n    道新幹線 has a\n    gap\n",
	} {
		if got := written(t, columns, func(w io.Writer) { Line(w, text) }); got != want {
			t.Errorf("in %q columns:\n%s", columns, got)
		}
	}
}

func TestTablesAlignAndWrap(t *testing.T) {
	table := Table{IsNumeric: []bool{false, true}}
	table.Add("NAME", "M", "SEGMENTS")
	table.Add("東京線", "1250.5", "12 arc, 8 clothoid, 13 line")
	for columns, want := range map[string]string{
		"":   "NAME         M  SEGMENTS\n東京線  1250.5  12 arc, 8 clothoid, 13 line\n",
		"35": "NAME         M  SEGMENTS\n東京線  1250.5  12 arc, 8 clothoid,\n                13 line\n",
		"24": "NAME  M  SEGMENTS\n東京線  1250.5  12 arc,\n  8 clothoid, 13 line\n",
	} {
		if got := written(t, columns, table.Write); got != want {
			t.Errorf("in %q columns:\n%s", columns, got)
		}
	}
}

func TestACommandIsBrokenSoThatItCanBePasted(t *testing.T) {
	write := func(w io.Writer) { CommandLine(w, "Next: ", "chainage", "convert", "my files", "-o", "out") }
	if got := written(t, "26", write); got != "Next: chainage convert \\\n    'my files' -o out\n" {
		t.Errorf("got\n%s", got)
	}
}
