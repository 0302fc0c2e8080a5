// Package step reads ISO 10303-21 text without holding it in memory.
//
// [Open] skims the file once, on several cores, and keeps a sparse index: one record for each run of neighbouring
// entities, and the places of the few types that the caller asks for. [File.Entity] then parses single entities on
// demand.
package step
