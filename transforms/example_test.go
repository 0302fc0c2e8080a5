package transforms_test

import (
	"context"
	"errors"
	"fmt"
	"log"

	"github.com/chainage/chainage/readers"
	"github.com/chainage/chainage/transforms"
)

// valleyLine returns a locator for the sample railway, in its own CRS.
func valleyLine() *transforms.Locator {
	ctx := context.Background()
	sources, err := readers.Finder{}.Find(ctx, "../testdata/archive/rail/valley-line.ifc")
	if err != nil {
		log.Fatal(err)
	}
	file, err := readers.IFC{}.Read(ctx, sources[0])
	if err != nil {
		log.Fatal(err)
	}
	transform, _ := transforms.New(transforms.Options{OutputCRS: "source"})
	locator := transform.Locator()
	if err := locator.Add(sources[0], file); err != nil {
		log.Fatal(err)
	}
	return locator
}

func ExampleLocator() {
	locator := valleyLine()
	places, _ := locator.At("Valley line, track 1", "12+500", 0)
	fmt.Printf("%.3f %.3f, cant %.3f m\n", places[0].X, places[0].Y, *places[0].Cant)
	nearest, _ := locator.Nearest("", 2622576.326, 1229278.300)
	fmt.Printf("%s, %.2f m to the left\n", nearest.Label, nearest.Offset)
	// Output:
	// 2622578.105 1229275.884, cant 0.110 m
	// 12+500.000, 3.00 m to the left
}

// This steps along a track until it ends, and tells that from any other failure.
func ExampleLocator_AtMetres() {
	locator := valleyLine()
	for station := 12_500.0; ; station += 1000 {
		places, err := locator.AtMetres("Valley line, track 1", station, 0)
		if errors.Is(err, transforms.ErrOutOfRange) {
			fmt.Println(err)
			return
		}
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%s is %.0f m along\n", places[0].Label, places[0].Distance)
	}
	// Output:
	// 12+500.000 is 500 m along
	// 13+500.000 is 1450 m along
	// station 14+500.000 is not on the alignment, which runs from 12+000.000 to 14+150.000
}
