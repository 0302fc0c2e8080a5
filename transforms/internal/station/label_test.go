package station

import "testing"

func TestThePlusOfAnExponentPartsNoStation(t *testing.T) {
	for _, c := range []struct {
		notation Notation
		text     string
		want     float64
	}{
		{metres, "2.5E+02", 250},
		{metres, "2,5e+002", 250},
		{metres, "-5E-01", -0.5},
		{metres, "1.25E+01 km", 12500},
		{feet, "1E+03", 304.8},
		{feet, "1E+003", 304.8},
		{feet, "1E+03 m", 1000},
	} {
		got, err := c.notation.Parse(c.text)
		if err != nil {
			t.Error(err)
		}
		wantNear(t, c.text, got, c.want)
	}
	for _, text := range []string{"E+02", "2E+", "1+2E+02", "2E+02.5", "1.2.3E+02", "1E+999"} {
		if got, err := metres.Parse(text); err == nil {
			t.Errorf("%q is read as %g", text, got)
		}
	}
}
