// Package writers holds one package for each output format: geojson, gpkg, parquet, wkb and preview.
//
// Each has a Writer whose zero value is ready for a pipeline.Job. They share internal/fileset, which gives every layer
// and CRS its file, and internal/encode, which writes geometry and values.
package writers
