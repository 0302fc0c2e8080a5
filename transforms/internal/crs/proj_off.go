//go:build !proj

package crs

const hasPROJ = false

// external returns PROJ's operation, which this build does not have.
func external(_, _ *CRS, _ []Point, _ bool) *Operation { return nil }
