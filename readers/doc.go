// Package readers finds inputs and maps them to the model.
//
// [Finder] turns files, folders, archives, S3 prefixes and standard input into sources, and [IFC] reads one. Inside,
// internal/content unwraps the bytes, internal/ifcxml and internal/step handle the syntax, internal/ifc maps each
// generation of IFC, and internal/repair undoes the known faults of exporters.
package readers
