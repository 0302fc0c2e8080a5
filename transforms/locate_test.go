package transforms_test

import (
	"errors"
	"math"
	"testing"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/transforms"
)

func TestTheLocatorsErrorsCanBeToldApart(t *testing.T) {
	f := fileOf(straight(100))
	other := straight(50)
	other.Name = "Other"
	f.Layouts(other)
	locatorIn := func(crs string) *transforms.Locator {
		locator := newTransform(t, transforms.Options{OutputCRS: crs}).Locator()
		if err := locator.Add(pipeline.Source{Name: "a.ifc"}, read(t, f.String())); err != nil {
			t.Fatal(err)
		}
		return locator
	}
	locator := locatorIn("local")
	failure := func(_ []transforms.Location, err error) error { return err }
	for _, test := range []struct{ got, want error }{
		{failure(locator.AtMetres("Other", 50, 1)), nil},
		{failure(locator.AtMetres("Other", 51, 0)), transforms.ErrOutOfRange},
		{failure(locator.AtMetres("Other", math.NaN(), 0)), transforms.ErrOutOfRange},
		{failure(locator.AtMetres("Third", 1, 0)), transforms.ErrNoAlignment},
		{failure(locator.AtMetres("", 1, 0)), transforms.ErrAmbiguous},
		{failure(locator.At("Other", "one", 0)), transforms.ErrNoStation},
		{failure(locatorIn("EPSG:4326").At("Other", "1", 0)), transforms.ErrUnplaced},
	} {
		if !errors.Is(test.got, test.want) {
			t.Errorf("the error is %v, want %v", test.got, test.want)
		}
	}
}
