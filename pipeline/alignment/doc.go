// Package alignment is the one model of a road or rail alignment, and its exact geometry.
//
// An [Alignment] is plain data: three lists of segments (plan, profile, cant) and what is placed along them.
// [NewTrack] compiles it into a [Track], which gives the [Pose] at any distance in constant time, good to 1e-9 m.
//
// Lengths are metres and angles radians. Distance runs in plan from 0 at the start. Headings run anticlockwise from
// +x; curvature and lateral offsets are positive to the left. The package does no I/O and knows no file format.
package alignment
