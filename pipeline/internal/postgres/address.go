package postgres

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/netip"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
)

const connectTimeout = time.Minute

// clientOnly are the keywords that psql takes and pgx would pass on to the server, which refuses them.
var clientOnly = []string{
	"keepalives", "keepalives_idle", "keepalives_interval", "keepalives_count", "tcp_user_timeout",
	"sslcompression", "load_balance_hosts", "fallback_application_name", "hostaddr",
}

// safeguards are the demands on a connection that psql meets and pgx does not. Their idle values ask for nothing more
// than pgx does anyway.
var safeguards = []struct{ keyword, variable, idle string }{
	{"gssencmode", "PGGSSENCMODE", "disable prefer"},
	{"requirepeer", "PGREQUIREPEER", ""},
	{"sslcrl", "PGSSLCRL", ""},
	{"sslcrldir", "PGSSLCRLDIR", ""},
	{"ssl_min_protocol_version", "PGSSLMINPROTOCOLVERSION", "TLSv1 TLSv1.1 TLSv1.2"},
}

// errUnreadable stands in for pgx's error, whose text may quote a piece of the password.
var errUnreadable = errors.New("the database's address or a PG variable cannot be read; write it as for psql, " +
	"postgresql://user@host:port/database, with %40 for an @ in a password, and check any files that it names")

func configOf(url string) (*pgx.ConnConfig, error) {
	config, err := parse(url)
	if err != nil {
		return nil, err
	}
	settings := config.RuntimeParams
	for _, s := range safeguards {
		value := cmp.Or(settings[s.keyword], os.Getenv(s.variable))
		if value != "" && !slices.Contains(strings.Fields(s.idle), value) {
			const format = "chainage cannot ensure what %s asks for; leave it out of the address, and unset %s"
			return nil, fmt.Errorf(format, s.keyword, s.variable)
		}
		delete(settings, s.keyword)
	}
	settings["application_name"] = cmp.Or(settings["application_name"], settings["fallback_application_name"], "chainage")
	settings["client_encoding"] = "UTF8"
	for _, keyword := range clientOnly {
		delete(settings, keyword)
	}
	config.ConnectTimeout = cmp.Or(config.ConnectTimeout, connectTimeout)
	config.DefaultQueryExecMode = pgx.QueryExecModeDescribeExec // a night repeats no statement
	return config, nil
}

// parse adds hostaddr to what pgx knows. Without it, a run would write to another server than the one psql shows.
func parse(url string) (*pgx.ConnConfig, error) {
	config, err := pgx.ParseConfig(url)
	if err != nil {
		return nil, errUnreadable
	}
	address := cmp.Or(config.RuntimeParams["hostaddr"], os.Getenv("PGHOSTADDR"))
	if address == "" {
		return config, nil
	}
	if _, err := netip.ParseAddr(address); err != nil {
		return nil, errors.New("hostaddr and PGHOSTADDR take one IP address; give several servers as hosts")
	}
	network, _ := pgconn.NetworkAddress(config.Host, config.Port)
	if network == "unix" { // for which pgx has left out TLS
		separator := "?"
		if strings.Contains(url, "?") {
			separator = "&"
		}
		config, err = pgx.ParseConfig(url + separator + "host=" + address)
	}
	if err != nil {
		return nil, errUnreadable
	}
	config.LookupFunc = func(context.Context, string) ([]string, error) { return []string{address}, nil }
	return config, nil
}
