package parquet

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"

	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/file"
	"github.com/apache/arrow/go/v17/parquet/metadata"

	"github.com/chainage/chainage/pipeline/feature"
)

type batchReader[T float64 | int64 | bool | parquet.ByteArray] interface {
	ReadBatch(int64, []T, []int16, []int16) (int64, int, error)
}

// read returns the cells of a column chunk as Arrow's reader gives them, and the values that are not null.
func read[T float64 | int64 | bool | parquet.ByteArray](
	t *testing.T, column file.ColumnChunkReader,
) (cells []string, values []T) {
	value, level := make([]T, 1), make([]int16, 1)
	for column.HasNext() {
		if _, count, err := column.(batchReader[T]).ReadBatch(1, value, level, nil); err != nil {
			t.Fatal(err)
		} else if count == 0 {
			cells = append(cells, "")
		} else {
			cells, values = append(cells, fmt.Sprint(value[0])), append(values, value[0])
		}
	}
	return cells, values
}

func TestEveryTypeComesBackAcrossPagesAndRowGroups(t *testing.T) {
	path, layer := filepath.Join(t.TempDir(), "segments.parquet"), feature.HorizontalSegments
	out, err := create(path, []*feature.Layer{layer}, &feature.CRS{})
	if err != nil {
		t.Fatal(err)
	}
	r, want := rand.New(rand.NewPCG(1, 2)), map[string][]string{}
	for range 600 {
		table := &feature.Table{Layer: layer}
		for range 1 + r.IntN(1000) {
			row, cells := table.Add(nil), map[string]string{}
			if number := r.NormFloat64(); number > -1 {
				row.SetReal("gap_m", number)
				cells["gap_m"] = fmt.Sprint(number)
			}
			if number := r.Int64() - 1<<62; number%3 != 0 {
				row.SetInteger("index", number)
				cells["index"] = fmt.Sprint(number)
			}
			if choice := r.IntN(3); choice > 0 {
				row.SetBoolean("tangential", choice == 1)
				cells["tangential"] = fmt.Sprint(choice == 1)
			}
			cells["kind"] = []string{"", "arc", "line", "übergang"}[r.IntN(4)]
			row.SetText("kind", cells["kind"])
			for _, name := range []string{"gap_m", "index", "tangential", "kind"} {
				want[name] = append(want[name], cells[name])
			}
		}
		if err := out.Encode(table)(); err != nil {
			t.Fatal(err)
		}
	}
	if err := out.Close(); err != nil {
		t.Fatal(err)
	}

	reader, err := file.OpenParquetFile(path, false)
	if err != nil || reader.NumRowGroups() < 2 {
		t.Fatal("it cannot be read, or is too small for this test:", err)
	}
	defer reader.Close()
	checkColumnsAdjoin(t, reader.MetaData())
	for name, cells := range want {
		index := reader.MetaData().Schema.ColumnIndexByName(name)
		for i := range reader.NumRowGroups() {
			column, _ := reader.RowGroup(i).Column(index)
			chunk, _ := reader.RowGroup(i).MetaData().ColumnChunk(index)
			statistics, _ := chunk.Statistics()
			var got []string
			bounded := true
			switch s := statistics.(type) {
			case *metadata.Float64Statistics:
				var values []float64
				got, values = read[float64](t, column)
				bounded = s.Min() == slices.Min(values) && s.Max() == slices.Max(values)
			case *metadata.Int64Statistics:
				var values []int64
				got, values = read[int64](t, column)
				bounded = s.Min() == slices.Min(values) && s.Max() == slices.Max(values)
			case *metadata.ByteArrayStatistics:
				got, _ = read[parquet.ByteArray](t, column)
				bounded = string(s.Min()) == "arc" && string(s.Max()) == "übergang"
			case *metadata.BooleanStatistics:
				got, _ = read[bool](t, column)
			default:
				t.Fatalf("%s has no statistics", name)
			}
			nulls := len(got) - len(slices.DeleteFunc(slices.Clone(got), func(cell string) bool { return cell == "" }))
			if !slices.Equal(got, cells[:len(got)]) || !bounded || statistics.NullCount() != int64(nulls) {
				t.Errorf("%s differs in row group %d; its bounds hold: %v", name, i, bounded)
			}
			cells = cells[len(got):]
		}
		if len(cells) > 0 {
			t.Errorf("%s lacks %d rows", name, len(cells))
		}
	}
}

// checkColumnsAdjoin checks the offsets and sizes in a footer, by which a lake engine fetches single columns.
func checkColumnsAdjoin(t *testing.T, footer *metadata.FileMetaData) {
	end := int64(len(magic))
	for _, group := range footer.RowGroups {
		for _, column := range group.Columns {
			about := column.MetaData
			if about.DataPageOffset != end || about.NumValues != group.NumRows || column.FileOffset != 0 {
				t.Errorf("after %d comes %v", end, column)
			}
			end = about.DataPageOffset + about.TotalCompressedSize
		}
	}
}
