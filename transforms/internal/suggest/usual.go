package suggest

import (
	"slices"

	"github.com/chainage/chainage/transforms/internal/atlas"
)

// A span is the EPSG codes from the first to the last.
type span [2]int

// usual holds, by country, the grids in which roads and railways are commonly designed. EPSG does not tell those from
// the many that are seldom met. The list only ranks: a system that it lacks is still found. Of equals the earlier wins.
var usual = map[string][]span{
	"AR": {{5343, 5349}},
	"AT": {{31254, 31259}},
	"AU": {{7849, 7856}, {28349, 28356}},
	"BE": {{31370, 31370}, {3812, 3812}},
	"BG": {{7801, 7801}},
	"BR": {{31972, 31985}},
	"CA": {{2945, 2962}, {3154, 3160}, {26907, 26922}},
	"CH": {{2056, 2056}, {21781, 21781}},
	"CN": {{4513, 4554}},
	"CO": {{9377, 9377}, {3114, 3118}},
	"CZ": {{5514, 5514}},
	"DE": {{25832, 25833}, {31466, 31469}, {5682, 5685}, {4647, 4647}, {5650, 5650}},
	"DK": {{25832, 25832}, {4093, 4096}},
	"EE": {{3301, 3301}},
	"ES": {{25829, 25831}, {4083, 4083}},
	"FI": {{3067, 3067}, {3873, 3885}},
	"FR": {{2154, 2154}, {3942, 3950}},
	"GB": {{27700, 27700}},
	"GR": {{2100, 2100}},
	"HK": {{2326, 2326}},
	"HR": {{3765, 3765}},
	"HU": {{23700, 23700}},
	"IE": {{2157, 2157}},
	"IL": {{2039, 2039}},
	"IN": {{32642, 32646}},
	"IT": {{25832, 25833}, {7791, 7793}, {3003, 3004}},
	"JP": {{6669, 6687}},
	"KR": {{5185, 5188}},
	"LI": {{2056, 2056}},
	"LT": {{3346, 3346}},
	"LU": {{2169, 2169}},
	"LV": {{3059, 3059}},
	"MX": {{6366, 6371}},
	"NL": {{28992, 28992}},
	"NO": {{5105, 5130}, {25832, 25833}, {25835, 25835}},
	"NZ": {{2193, 2193}, {2105, 2132}},
	"PL": {{2176, 2180}},
	"PT": {{3763, 3763}},
	"RO": {{3844, 3844}},
	"SE": {{3006, 3018}},
	"SG": {{3414, 3414}},
	"SI": {{3794, 3794}},
	"SK": {{5514, 5514}},
	"TR": {{5253, 5259}},
	"TW": {{3826, 3826}},
	"US": {{2222, 2289}, {6355, 6356}, {6393, 6627}, {26929, 26998}, {32100, 32158}},
	"ZA": {{2046, 2055}},
}

// usualRank returns the position of a system among the usual ones of a country, which may be nil, or else -1.
func usualRank(code int, in *atlas.Country) int {
	if in == nil {
		return -1
	}
	return slices.IndexFunc(usual[in.Code], func(s span) bool { return code >= s[0] && code <= s[1] })
}
