package terminal

import "testing"

func TestWithoutPassword(t *testing.T) {
	for address, want := range map[string]string{
		"postgresql://":                        "postgresql://",
		"postgresql://gis@db:5433/network":     "postgresql://gis@db:5433/network",
		"postgresql://gis:hush@db/network":     "postgresql://gis:xxxxx@db/network",
		"postgresql://gis:h@u/s?h:\n@db":       "postgresql://gis:xxxxx@db",
		"postgresql://our/gis:hush@db":         "postgresql://our/gis:xxxxx@db",
		"postgresql://db?password=hu&sh":       "postgresql://db?password=xxxxx",
		"postgresql://db?sslpassword=hush":     "postgresql://db?sslpassword=xxxxx",
		"postgresql://db?port=1&pass%77ord=hu": "postgresql://db?port=1&pass%77ord=xxxxx",
		"host=db PASSWORD = 'hu sh'":           "host=db PASSWORD =xxxxx",
	} {
		got := WithoutPassword(address)
		if got != want {
			t.Errorf("%q becomes %q, want %q", address, got, want)
		}
	}
}
