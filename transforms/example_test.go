package transforms_test

import (
	"context"
	"fmt"
	"log"

	"github.com/chainage/chainage/readers"
	"github.com/chainage/chainage/transforms"
)

func ExampleLocator() {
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

	places, _ := locator.At("Valley line, track 1", "12+500", 0)
	fmt.Printf("%.3f %.3f, cant %.3f m\n", places[0].X, places[0].Y, *places[0].Cant)
	nearest, _ := locator.Nearest("", 2622576.326, 1229278.300)
	fmt.Printf("%s, %.2f m to the left\n", nearest.Label, nearest.Offset)
	// Output:
	// 2622578.105 1229275.884, cant 0.110 m
	// 12+500.000, 3.00 m to the left
}
