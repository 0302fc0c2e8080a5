package postgres

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/pipeline/internal/publish"
)

func TestNamesAndSRIDsOfTables(t *testing.T) {
	onMap := &feature.CRS{EPSG: 4326, WKT: "GEOGCS"}
	for _, c := range []struct {
		main       *feature.CRS
		part, name string
		srid       int
	}{
		{onMap, "rails/a-1.pgcopy", "rails", 4326},
		{onMap, "unplaced/cant_segments/a-1.pgcopy", "unplaced_cant_segments", local},
		{nil, "epsg-2056/rails/a-1.pgcopy", "epsg_2056_rails", 2056},
		{nil, "crs-bfc25ccf97b0/rails/a-1.pgcopy", "crs_bfc25ccf97b0_rails", noCode},
		{&feature.CRS{}, "rails/a-1.pgcopy", "rails", local},
		{&feature.CRS{WKT: "PROJCS"}, "rails/a-1.pgcopy", "rails", noCode},
	} {
		d := Destination{Options: Options{Layers: feature.Layers(), CRS: c.main}}
		got := d.tableFor(c.part)
		if got.name != c.name || got.srid != c.srid {
			t.Errorf("%s goes to %s with the SRID %d", c.part, got.name, got.srid)
		}
	}
}

func TestNamesThatNoSchemaCanHave(t *testing.T) {
	for _, name := range []string{strings.Repeat("é", 32), "a\x00b", "a\xff", "pg_rail"} {
		_, err := Open(Options{URL: "postgresql://", Schema: name})
		if err == nil || !strings.Contains(err.Error(), "--schema") {
			t.Errorf("%q gives %v", name, err)
		}
	}
}

func TestTextsInStatements(t *testing.T) {
	got := literal("it's \\ \x00\xff")
	if got != "E'it''s \\\\ \uFFFD\uFFFD'" {
		t.Errorf("the literal is %s", got)
	}
	got = string(withoutNUL([]byte(`"\u0000 \\u0000 \\\u0000"`)))
	if got != `"\ufffd \\u0000 \\\ufffd"` {
		t.Errorf("the JSON is %s", got)
	}
}

func TestPartsAreJoinedWithoutTheirFrames(t *testing.T) {
	d := Destination{staged: map[string]string{}}
	var parts []part
	for _, body := range []string{noExtension + "first", "\x00\x00\x00\x05style", noExtension + "second"} {
		content := copyHead + body + copyTrailer
		d.staged[body] = filepath.Join(t.TempDir(), "part")
		if err := os.WriteFile(d.staged[body], []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		parts = append(parts, part{Output: publish.Output{Path: body, Bytes: int64(len(content))}})
	}
	var stream bytes.Buffer
	err := d.join(&stream, parts)
	if err != nil || stream.String() != copyHead+noExtension+"firstsecond"+copyTrailer {
		t.Errorf("the stream is %q, with %v", &stream, err)
	}
}

func TestHostaddrIsWhereTheConnectionGoes(t *testing.T) {
	for _, host := range []string{"localhost", "%2Ftmp"} {
		config, err := configOf("postgresql://" + host + "?hostaddr=127.0.0.2&sslmode=require")
		if err != nil {
			t.Fatal(err)
		}
		addresses, _ := config.LookupFunc(t.Context(), config.Host)
		if !slices.Equal(addresses, []string{"127.0.0.2"}) || config.TLSConfig == nil {
			t.Errorf("%s leads to %v, with TLS as %v", host, addresses, config.TLSConfig)
		}
	}
}

func TestAddressesThatAreRefused(t *testing.T) {
	for address, want := range map[string]string{
		"gis:hush@?gssencmode=require":         "gssencmode",
		"gis:hush@?sslcrl=revoked.pem":         "sslcrl",
		"gis:hush@?hostaddr=127.0.0.1,::1":     "one IP address",
		"gis:hush/hush@localhost":              "cannot be read",
		"gis:hush%@localhost":                  "cannot be read",
		"gis:hush@[::1":                        "cannot be read",
		"localhost:port/network?password=hush": "cannot be read",
	} {
		_, err := configOf("postgresql://" + address)
		if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "hush") {
			t.Errorf("%s gives %v", address, err)
		}
	}
}
