// Package pipeline connects the stages of a conversion and runs them.
//
// Data flows one way:
//
//	Source ─ Reader ─▶ alignment.File ─ Transform ─▶ Result (feature tables) ─ Writer ─▶ files
//
// A [Job] names one of each stage. [Job.Run] converts the sources in parallel, writes them in input order, and
// publishes the files together with a [Report], so that a run that fails or is killed leaves the earlier output
// whole. The stages themselves are in the packages readers, transforms and writers/….
package pipeline
