package parquet

import (
	"sync"

	"github.com/apache/arrow/go/v17/parquet/compress"
	"github.com/klauspost/compress/zstd"
)

// Arrow builds a new zstd encoder, with megabytes of tables, for every page, and has no option to do otherwise. So its
// codec is wrapped: pooledLevel, which is no level of zstd's, shares one encoder, and other users of Arrow in the
// program see no change. BenchmarkPage compares the two.
const pooledLevel = -0x636861

type pooledCodec struct{ compress.Codec }

var encoder = sync.OnceValue(func() *zstd.Encoder {
	// Coordinates are mostly noise to an entropy coder: it takes half the time and saves 3 % of the size.
	e, _ := zstd.NewWriter(nil, zstd.WithZeroFrames(true), zstd.WithEncoderLevel(zstd.SpeedFastest),
		zstd.WithWindowSize(1<<20), zstd.WithNoEntropyCompression(true)) // the options are valid
	return e
})

func (c pooledCodec) EncodeLevel(dst, src []byte, level int) []byte {
	if level != pooledLevel {
		return c.Codec.EncodeLevel(dst, src, level)
	}
	return encoder().EncodeAll(src, dst[:0])
}

// Arrow's registry has no lock, so it may only be changed before any goroutine can read it.
func init() {
	if codec, err := compress.GetCodec(compress.Codecs.Zstd); err == nil {
		compress.RegisterCodec(compress.Codecs.Zstd, pooledCodec{codec})
	}
}
