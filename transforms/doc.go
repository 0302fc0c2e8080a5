// Package transforms turns the model of a file into rows.
//
// [Transform.Apply] takes each alignment through the same steps, which convert.go lists: derive its stationing, choose
// its vertices, lift the rails by the cant, place it all on the map, and fill the layers. The packages below internal/
// do the arithmetic. [Locator] answers queries on the same geometry.
package transforms
