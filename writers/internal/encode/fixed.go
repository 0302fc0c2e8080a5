package encode

import (
	"bytes"
	"math"
	"slices"
	"strconv"
)

// MaxDecimals is the most decimals that Fixed writes.
const MaxDecimals = 15

var powersOfTen = [...]uint64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16}

// digitPairs holds the text of each number from 00 to 99.
var digitPairs = func() (pairs [100][2]byte) {
	for i := range pairs {
		pairs[i] = [2]byte{'0' + byte(i/10), '0' + byte(i%10)}
	}
	return pairs
}()

// Fixed appends a number rounded to so many decimals, without zeros at the end. It works in integers where they are
// exact, which is several times as fast as strconv: see BenchmarkFixed.
func Fixed(out []byte, number float64, decimals int) []byte {
	const exactBelow = 1 << 50
	scaled := math.Abs(number)*float64(powersOfTen[decimals]) + 0.5
	isExact := scaled < exactBelow // false for NaN too
	if !isExact {
		out = strconv.AppendFloat(out, number, 'f', decimals, 64)
		if decimals > 0 {
			out = bytes.TrimRight(out, "0")
			out = bytes.TrimSuffix(out, []byte("."))
		}
		return out
	}
	digits := uint64(scaled)
	if digits == 0 {
		return append(out, '0')
	}
	if number < 0 {
		out = append(out, '-')
	}
	for decimals > 0 && digits%10 == 0 {
		digits /= 10
		decimals--
	}
	if decimals == 0 {
		return strconv.AppendUint(out, digits, 10)
	}
	count := decimals + 1
	for digits >= powersOfTen[count] {
		count++
	}
	start := len(out)
	size := count + len(".")
	out = slices.Grow(out, size)[:start+size]
	point := start + count - decimals
	whole := putLastDigits(out[point+1:], digits)
	out[point] = '.'
	putLastDigits(out[start:point], whole)
	return out
}

// putLastDigits fills room with the last digits of a number, and returns the number without them.
func putLastDigits(room []byte, number uint64) uint64 {
	left := len(room)
	for ; left >= 2; left -= 2 {
		copy(room[left-2:left], digitPairs[number%100][:])
		number /= 100
	}
	if left == 1 {
		room[0] = '0' + byte(number%10)
		number /= 10
	}
	return number
}
