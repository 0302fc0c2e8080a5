package parquet

import (
	"bytes"
	"testing"

	"github.com/apache/arrow/go/v17/parquet/compress"
)

func BenchmarkPage(b *testing.B) {
	codec, _ := compress.GetCodec(compress.Codecs.Zstd)
	page := bytes.Repeat([]byte("north/line.ifc 2622578.1047"), pageBytes/27)
	for name, level := range map[string]int{"pooled": pooledLevel, "Arrow": 1} {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				codec.EncodeLevel(nil, page, level)
			}
		})
	}
}
