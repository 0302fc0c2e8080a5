// Package transforms turns the model of a file into rows.
//
// [Transform.Apply] takes each alignment through the same steps, each a package under internal/: check its layouts,
// derive its stationing (station), find its place on the map (place, with crs), choose its vertices (densify), and
// then fill the layers, with one file here for each group of them. [Locator] answers queries on the same geometry.
package transforms
