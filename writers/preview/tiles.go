package preview

import (
	"cmp"
	"errors"
	"regexp"
	"strings"
)

const openStreetMap = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"

// tiles is a server of map tiles in web Mercator.
type tiles struct {
	URL    string `json:"url"`
	Origin string `json:"origin"`
	Credit string `json:"credit"`
	Terms  string `json:"terms"` // the address that the credit links to, if any
}

// tileAddress admits only hosts that a Content-Security-Policy can name, and that cannot add to one.
var tileAddress = regexp.MustCompile(`^(https?://([A-Za-z0-9-]+(?:\.[A-Za-z0-9-]+)*)(?::[0-9]{1,5})?)/\S*$`)

func parseTiles(template string) (tiles, error) {
	address, credit, _ := strings.Cut(cmp.Or(template, openStreetMap), "#")
	parts := tileAddress.FindStringSubmatch(address)
	if parts == nil {
		return tiles{}, errors.New("the address of tiles must begin with http:// or https:// and one host, " +
			"with no {s} or password, as in https://tiles.example.org/{z}/{x}/{y}.png")
	}
	for _, field := range []string{"{z}", "{x}", "{y}"} {
		if !strings.Contains(address, field) {
			return tiles{}, errors.New("the address of tiles lacks " + field + "; it needs {z}, {x} and {y}")
		}
	}
	origin, host := parts[1], parts[2]
	server := tiles{URL: address, Origin: origin, Credit: cmp.Or(credit, "Map tiles from "+host)}
	if strings.HasSuffix(host, ".openstreetmap.org") {
		server.Credit = "© OpenStreetMap contributors"
		server.Terms = "https://www.openstreetmap.org/copyright"
	}
	return server, nil
}
