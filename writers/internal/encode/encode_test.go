package encode

import (
	"encoding/binary"
	"math"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/twpayne/go-geom"
	"github.com/twpayne/go-geom/encoding/wkb"

	"github.com/chainage/chainage/pipeline/feature"
)

func TestFixedRoundsAsStrconvDoes(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 50_000 {
		number, decimals := (r.Float64()-0.5)*math.Pow10(r.IntN(14)-5), r.IntN(MaxDecimals+1)
		text := string(Fixed(nil, number, decimals))
		// A tie within the last bit of the scaled number may go either way.
		slack := 0.5*math.Pow10(-decimals) + 4e-16*math.Abs(number)
		if got, err := strconv.ParseFloat(text, 64); err != nil || math.Abs(got-number) > slack {
			t.Fatalf("%v to %d decimals is %s", number, decimals, text)
		}
	}
	cases := map[string]float64{"0": -0.00001, "1200": 1200, "-0.05": -0.05, "1": 0.99999, "100000000000000000": 1e17}
	cases["NaN"] = math.NaN()
	for want, number := range cases {
		if got := string(Fixed(nil, number, 4)); got != want {
			t.Errorf("%v is %s", number, got)
		}
	}
}

func TestFixedPutsThePointAmongAnyDigits(t *testing.T) {
	for _, digits := range []string{"1", "11", "99", "101", "123456789", "99999999999999", "10000000000001"} {
		for decimals := 1; decimals <= MaxDecimals; decimals++ {
			number, _ := strconv.ParseFloat(digits+"e-"+strconv.Itoa(decimals), 64)
			want := "[" + strconv.FormatFloat(-number, 'f', -1, 64)
			if got := string(Fixed([]byte("["), -number, decimals)); got != want {
				t.Errorf("%s is written as %s", want, got)
			}
		}
	}
}

func TestTextIsEscapedWhereverItNeedsToBe(t *testing.T) {
	cases := map[string]string{
		"": `""`, "Track ~1": `"Track ~1"`, `a"b`: `"a\"b"`, `a\b`: `"a\\b"`, "a\x7fb": `"a\u007fb"`,
		"a\tb": `"a\u0009b"`, "Süd\u2028": `"Süd\u2028"`, "a\xffb": "\"a\uFFFDb\"",
	}
	for text, want := range cases {
		if got := string(JSONString(nil, text)); got != want {
			t.Errorf("%q is written as %s", text, got)
		}
	}
}

func TestRealsLookLikeReals(t *testing.T) {
	row := (&feature.Table{Layer: feature.Findings}).Add(nil)
	cases := map[string]float64{"12.0": 12, "0.0": math.Copysign(0, -1), "0.1": 0.1, "2.5e-07": 2.5e-7, "1e+300": 1e300}
	for want, number := range cases {
		row.SetReal("value", number)
		if string(Scalar(nil, feature.Real, row.Get("value"))) != want {
			t.Errorf("%v is %s", number, Scalar(nil, feature.Real, row.Get("value")))
		}
	}
}

func BenchmarkFixed(b *testing.B) {
	out := make([]byte, 0, 64)
	b.Run("ours", func(b *testing.B) {
		for b.Loop() {
			Fixed(out, 47.21403385097712, 9)
		}
	})
	b.Run("strconv", func(b *testing.B) {
		for b.Loop() {
			strconv.AppendFloat(out, 47.21403385097712, 'f', 9, 64)
		}
	})
}

func BenchmarkWKB(b *testing.B) {
	line, out := geom.NewLineStringFlat(geom.XYZM, make([]float64, 400)), make([]byte, 0, 4000)
	b.Run("ours", func(b *testing.B) {
		for b.Loop() {
			WKB(out, line, true)
		}
	})
	b.Run("go-geom", func(b *testing.B) {
		for b.Loop() {
			wkb.Marshal(line, binary.LittleEndian)
		}
	})
}
