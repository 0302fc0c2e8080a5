package content

import (
	"testing"

	"golang.org/x/text/encoding/charmap"
)

func TestAStrayByteCostsOnlyItself(t *testing.T) {
	for data, want := range map[string]string{
		"Zürich, 5\xb0":                "Zürich, 5°",
		"Zürich, Gen\xe8ve, 5\xb0":     "Zürich, Genève, 5°",
		"Straße \xff":                  "Straße ÿ",
		"Москва\xa0Тверь":              "Москва\u00a0Тверь",
		"北京\n\x96":                     "北京\n–",
		"Plzeň \xe2\x82":               "Plzeň â‚",
		"Zu\u0308rich \xb0":            "Zu\u0308rich °",
		"\uFFFD \xb0":                  "\uFFFD °",
		byteOrderMark + "A线 \xb0 \xb0": "A线 ° °",
	} {
		if got := DecodeText([]byte(data)); got != want {
			t.Errorf("%q is read as %q, want %q", data, got, want)
		}
	}
}

func TestWindows1252IsNotTakenForUTF8(t *testing.T) {
	for _, want := range []string{"Größe", "„Fuß“", "«\u00a0côté\u00a0»", "«CAFÉ»", "Rør Ø½, blå", "SÃO JOÃO"} {
		data, _ := charmap.Windows1252.NewEncoder().String(want)
		if got := ToUTF8(data); got != want {
			t.Errorf("%q is read as %q", want, got)
		}
	}
}
