package queries

import (
	"slices"
	"strings"
)

// A side is where a point lies, looking along the alignment.
type side string

const (
	unstated side = ""
	left     side = "left"
	right    side = "right"
	centre   side = "centre"
)

// sideWords leaves out letters with two meanings, such as D (droite, down) and E (esquerda, east).
var sideWords = map[side][]string{
	left: {
		"l", "lt", "lft", "lh", "lhs", "left", "leftside", "lefthand", "lefthandside", "li", "links", "gauche",
		"izq", "izquierda", "izquierdo", "esquerda", "esquerdo", "sx", "sinistra", "venstre", "vänster", "vasen",
		"lewa", "vlevo", "л", "лево", "слева", "влево", "левая", "左", "左侧",
	},
	right: {
		"r", "rt", "rgt", "rh", "rhs", "right", "rightside", "righthand", "righthandside", "re", "rechts", "droite",
		"droit", "derecha", "derecho", "direita", "direito", "dx", "destra", "høyre", "højre", "höger", "oikea",
		"prawa", "vpravo", "п", "право", "справа", "вправо", "правая", "右", "右侧",
	},
	centre: {
		"c", "cl", "℄", "ctr", "centre", "center", "centreline", "centerline",
		"mitte", "achse", "axe", "eje", "ось", "中",
	},
}

var withoutPunctuation = strings.NewReplacer(" ", "", "\u00a0", "", ".", "", "-", "", "(", "", ")", "", "c/l", "cl")

// sideOf returns the side that a word names.
func sideOf(text string) (s side, isKnown bool) {
	text = withoutPunctuation.Replace(strings.ToLower(text))
	for s, words := range sideWords {
		if slices.Contains(words, text) {
			return s, true
		}
	}
	return unstated, false
}

// opposite is for left and right only.
func (s side) opposite() side {
	if s == left {
		return right
	}
	return left
}
