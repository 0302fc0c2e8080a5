package step

import (
	"fmt"
	"math"
	"math/bits"
	"strconv"
)

func isDigit(c byte) bool { return c-'0' <= 9 }

func endsNumber(c byte) bool { return c <= ' ' || c == ',' || c == ')' || c == '/' }

// number reads a number. One with few digits and no exponent, as nearly all are, takes a single pass.
func (p *parser) number() cell {
	const mostDigits = 19 // that fit an integer
	start := p.pos
	if p.text[start] == '-' {
		start++
	}
	digits, i := moreDigits(0, p.text, start)
	count := i - start
	decimals := 0
	pointless := int32(1)
	if i < len(p.text) && p.text[i] == '.' {
		first := i + 1
		digits, i = moreDigits(digits, p.text, first)
		decimals = i - first
		count += decimals
		pointless = 0
	}
	fits := count >= 1 && count <= mostDigits
	if !fits || i >= len(p.text) || !endsNumber(p.text[i]) {
		return p.unusualNumber(i)
	}
	value := quotient(digits, decimals)
	if p.text[p.pos] == '-' {
		value = -value
	}
	p.pos = i
	return cell{kind: Number, length: pointless, bits: math.Float64bits(value)}
}

// moreDigits appends the digits from text[i] on to a value, which may overflow, and returns where they end.
func moreDigits(value uint64, text []byte, i int) (_ uint64, end int) {
	for ; i < len(text) && isDigit(text[i]); i++ {
		value = value*10 + uint64(text[i]-'0')
	}
	return value, i
}

// unusualNumber reads a number of any form. Up to the index i it is known to hold only a sign, digits and a point.
func (p *parser) unusualNumber(i int) cell {
	const quotedBytes = 40
	decimal := true // strconv would also take "inf", "0x10" and "1_0"
	for ; i < len(p.text) && !endsNumber(p.text[i]); i++ {
		c := p.text[i]
		decimal = decimal && (isDigit(c) || c == '.' || c == '-' || c == '+' || c == 'e' || c == 'E')
	}
	token := p.text[p.pos:i]
	p.pos = i
	value, err := strconv.ParseFloat(string(token), 64)
	if err != nil || !decimal {
		found := token[:min(len(token), quotedBytes)]
		p.fail(fmt.Sprintf("holds %q, which is not a finite number", found))
	}
	return cell{kind: Number, bits: math.Float64bits(value)}
}

// quotient returns digits/10^decimals, correctly rounded. It saves strconv's second pass over the text.
func quotient(digits uint64, decimals int) float64 {
	if digits < 1<<53 { // both are exact as floats
		return float64(digits) / math.Pow10(decimals)
	}
	// Divide to 63 bits, and let the last stand for any remainder, so that the conversion to 53 rounds as it should.
	const scale = 62 // the bits by which the dividend is shifted up
	divisor := uint64(math.Pow10(decimals))
	up := bits.LeadingZeros64(digits)
	down := bits.LeadingZeros64(divisor)
	dividend := digits << up
	high, low := dividend>>(64-scale), dividend<<scale
	whole, rest := bits.Div64(high, low, divisor<<down)
	if rest != 0 {
		whole |= 1
	}
	return math.Ldexp(float64(whole), down-up-scale)
}
