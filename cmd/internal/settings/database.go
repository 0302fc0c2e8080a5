package settings

import (
	"cmp"
	"errors"
	"regexp"
	"strings"
	"sync"

	"github.com/urfave/cli/v2"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/writers/postgis"
)

func isDatabase(output string) bool {
	return strings.HasPrefix(output, "postgresql://") || strings.HasPrefix(output, "postgres://")
}

// meansDatabase matches GDAL's and libpq's other forms, and a mistyped address. As the name of a folder, any of them
// would put a password on the disk.
var meansDatabase = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?i)^\s*(pg:|postgres(ql)?:|(dbname|service)\s*=[^/]*$)|(^|\s)password\s*=|\sdbname\s*=`)
})

func (s *Settings) schemaFlag() cli.Flag {
	return text(outputGroup, "schema", "the schema `NAME` for a postgresql:// output (default: chainage)", &s.schema)
}

// checkDatabase refuses the flags that do not go with the kind of output.
func (s *Settings) checkDatabase() error {
	switch {
	case !isDatabase(s.output) && meansDatabase().MatchString(s.output):
		return errors.New("write a database as for psql: -o postgresql://user@host/database")
	case !isDatabase(s.output) && s.schema != "":
		return errors.New("--schema needs a postgresql:// output")
	case !isDatabase(s.output):
		return nil
	case len(s.formats.Value()) > 0:
		return errors.New("a database takes no --format")
	case s.shard != "":
		return errors.New("a database takes no --shard, since a night is one transaction")
	}
	return nil
}

func (s *Settings) chooseDatabase(job *pipeline.Job) {
	job.Partition = true
	job.Schema = cmp.Or(s.schema, "chainage")
	job.Writers = []pipeline.Writer{postgis.Writer{Styles: s.styles}}
}
