package settings

import (
	"database/sql"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chainage/chainage/pipeline"
)

func TestOverwritingSparesTheLayersOfOthers(t *testing.T) {
	job := &pipeline.Job{Output: t.TempDir(), File: "project.gpkg", Overwrite: true}
	if err := spareForeignLayers(job); err != nil {
		t.Errorf("with no file: %v", err)
	}
	if made, _ := os.ReadDir(job.Output); len(made) > 0 {
		t.Errorf("looking has made %v", made)
	}
	db, err := sql.Open("sqlite", filepath.Join(job.Output, job.File))
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	db.Exec("CREATE TABLE gpkg_contents (table_name TEXT)")
	db.Exec("INSERT INTO gpkg_contents VALUES ('rails'), ('layer_styles')")
	if err := spareForeignLayers(job); err != nil {
		t.Errorf("with its own layers: %v", err)
	}
	db.Exec("INSERT INTO gpkg_contents VALUES ('parcels')")
	if err := spareForeignLayers(job); err == nil || !strings.Contains(err.Error(), `"parcels"`) {
		t.Errorf("with another layer: %v", err)
	}
}
