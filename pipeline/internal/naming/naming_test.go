package naming

import (
	"fmt"
	"testing"
)

// Stored outputs depend on these values. The key is the start of `printf 'north/Line 1.ifc' | sha256sum`.
func TestPartNamesAreStableAndSafe(t *testing.T) {
	for source, want := range map[string]string{
		"north/Line 1.ifc":   "unplaced/rails/north-line-1-ca2680e54f4d622c-cc39a196.parquet",
		"a.zip/../../_é.ifc": "unplaced/rails/a-zip-a754857557ac5970-0e4751c2.parquet",
	} {
		got := Part("unplaced/rails.parquet", source)
		key, ok := ParsePart(got)
		if got != want || !ok || key != KeyOf(source) || LayerOf(got) != "rails" {
			t.Errorf("%s becomes %s", source, got)
		}
		if _, ok := ParsePart(got + ".bak"); ok {
			t.Errorf("a copy of %s passes for a part", got)
		}
	}
}

func TestEachSourceIsInOneShard(t *testing.T) {
	for i := range 20 {
		key := KeyOf(fmt.Sprint(i))
		owners := 0
		for index := range 3 {
			if (Shard{Index: index, Count: 3}).Has(key) {
				owners++
			}
		}
		if owners != 1 || !(Shard{}).Has(key) {
			t.Errorf("source %d is in %d shards", i, owners)
		}
	}
}

func TestOnlyTheFoldersOfLayersHoldParts(t *testing.T) {
	isLayer := func(name string) bool { return name == "rails" }
	for folder, want := range map[string]bool{
		"rails/": true, "unplaced/": true, "epsg-2056/rails/": true, "backup/": false, "rails/old/": false,
	} {
		if MayHoldParts(folder, isLayer) != want {
			t.Errorf("%s: want %v", folder, want)
		}
	}
}

func TestASchemaPartIsToldFromThatOfASourceNamedSchema(t *testing.T) {
	for output, folder := range map[string]string{
		"rails.parquet": "", "unplaced/rails.parquet": "unplaced", "epsg-2056/rails.parquet": "epsg-2056",
	} {
		schema := Schema(output)
		if !IsSchema(schema) || FolderOf(schema) != folder || LayerOf(schema) != "rails" {
			t.Errorf("the schema of %s is %s, in %q", output, schema, FolderOf(schema))
		}
		if IsSchema(Part(output, "schema.ifc")) || IsSchema(output) {
			t.Errorf("another file of %s passes for its schema", output)
		}
	}
}
