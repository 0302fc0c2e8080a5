package step

import "bytes"

// A state is where a byte stands: in code, a comment or a string. It lets a search go on across buffers.
type state uint8

const (
	inCode state = iota
	afterSlash
	inComment
	afterStar
	inRemark // from // to the end of the line, which is no STEP, though people write it
	inString
	// Within a string, escapes matter only because the character after \S\ may be an apostrophe.
	afterBackslash
	afterS
	beforeShifted
	afterX
	afterP
	beforeCloser // the backslash that ends \X2\, \PA\ and the like
)

// next returns the state after the byte c.
func (s state) next(c byte) state {
	switch {
	case s == inRemark && isBreak(c):
		return inCode
	case s == inRemark, s == afterSlash && c == '/':
		return inRemark
	case s == afterSlash && c == '*', s == afterStar && c != '/' && c != '*':
		return inComment
	case s <= afterSlash && c == '\'':
		return inString
	case s <= afterSlash && c == '/':
		return afterSlash
	case s <= afterSlash, s == afterStar && c == '/':
		return inCode
	case s <= afterStar && c == '*':
		return afterStar
	case s == inComment:
		return inComment
	case isBreak(c): // a line may break anywhere in a string
		return s
	case s == beforeShifted:
		return inString
	case c == '\'':
		return inCode
	case c == '\\' && s == afterS:
		return beforeShifted
	case c == '\\' && (s == inString || s == afterP): // that \P began no escape
		return afterBackslash
	case s == afterBackslash && c == 'S':
		return afterS
	case s == afterBackslash && c == 'X':
		return afterX
	case s == afterBackslash && c == 'P':
		return afterP
	case s == afterX && (c == '0' || c == '2' || c == '4'), s == afterP && c >= 'A' && c <= 'I':
		return beforeCloser
	}
	return inString
}

func isBreak(c byte) bool { return c == '\r' || c == '\n' }

// hasRemark reports whether a statement has a // outside its strings and comments.
func hasRemark(text []byte) bool {
	if !bytes.Contains(text, []byte("//")) {
		return false
	}
	now := inCode
	for _, c := range text {
		now = now.next(c)
		if now == inRemark {
			return true
		}
	}
	return false
}

// marks are the bytes that can change the state inCode or inString, or end a statement.
var marks = [256]bool{'\'': true, '/': true, ';': true, '\\': true}

// find returns the index of the semicolon that ends the statement, or -1 with the state at the end of text.
func (s *state) find(text []byte) int {
	now := *s
	for i := 0; i < len(text); i++ {
		if now == inCode || now == inString {
			for i < len(text)-1 && !marks[text[i]] {
				i++
			}
		}
		if text[i] == ';' && now <= afterSlash {
			return i
		}
		now = now.next(text[i])
	}
	*s = now
	return -1
}

// skipBlanks returns the index of the first byte from i on that is neither white space nor part of a comment.
func skipBlanks(text []byte, i int) int {
	for i < len(text) && text[i] <= ' ' {
		i++
	}
	if i < len(text) && text[i] == '/' {
		return skipComments(text, i)
	}
	return i
}

func skipComments(text []byte, i int) int {
	for i < len(text) {
		if text[i] <= ' ' {
			i++
			continue
		}
		if bytes.HasPrefix(text[i:], []byte("//")) {
			for i < len(text) && !isBreak(text[i]) {
				i++
			}
			continue
		}
		if !bytes.HasPrefix(text[i:], []byte("/*")) {
			break
		}
		end := bytes.Index(text[i+2:], []byte("*/"))
		if end < 0 {
			return len(text)
		}
		i += len("/*") + end + len("*/")
	}
	return i
}

// number reads the digits from i on. It returns -1 if there are none, or too many for an int64.
func number(text []byte, i int) (value int64, end int) {
	const largest = 1<<63 - 1
	for end = i; end < len(text) && text[end]-'0' <= 9; end++ {
		digit := int64(text[end] - '0')
		if value >= largest/10 && (value > largest/10 || digit > largest%10) {
			return -1, end
		}
		value = value*10 + digit
	}
	if end == i {
		return -1, end
	}
	return value, end
}

// brokenNumber is like number for digits that may have line ends before and among them.
func brokenNumber(text []byte, i int) (value int64, end int) {
	value, end = number(text, i)
	if end == len(text) || !isBreak(text[end]) {
		return value, end
	}
	var digits []byte
	for end = i; end < len(text) && (isDigit(text[end]) || isBreak(text[end])); end++ {
		digits = append(digits, text[end])
	}
	value, _ = number(WithoutBreaks(digits), 0)
	return value, end
}

// usualHead is head for the way in which nearly every statement begins: a line end, "#12=" and at most one blank. It
// calls nothing, which BenchmarkSkim shows to be worth it.
func usualHead(text []byte) (id int64, body int, ok bool) {
	const (
		digitsEnd = 19 // a number that stops before this index cannot overflow
		shortest  = 24 // leaves room for what follows the number
	)
	if len(text) < shortest {
		return 0, 0, false
	}
	start := 1
	if text[0] == '\r' {
		start++
	}
	end := start + 1
	for ; end < digitsEnd && text[end]-'0' <= 9; end++ {
		id = id*10 + int64(text[end]-'0')
	}
	body = end + 1
	if text[body] == ' ' {
		body++
	}
	return id, body, text[start-1] == '\n' && text[start] == '#' && // it begins a line,
		end > start+1 && text[end] == '=' && // has a number,
		text[body] > '/' // and goes on with neither a blank nor a comment
}

// head reads "#12=" and returns the number and the index of what follows, or -1 if the statement is no entity.
func head(text []byte) (id int64, body int) {
	if id, body, ok := usualHead(text); ok {
		return id, body
	}
	i := skipBlanks(text, 0)
	if i == len(text) || text[i] != '#' {
		return -1, i
	}
	id, end := brokenNumber(text, i+1)
	end = skipBlanks(text, end)
	if id < 0 || end == len(text) || text[end] != '=' {
		return -1, i
	}
	return id, skipBlanks(text, end+1)
}

var inName = func() (is [256]bool) {
	for _, c := range "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_-" {
		is[c] = true
	}
	return is
}()

func endOfName(text []byte, i int) int {
	for i < len(text) && inName[text[i]] {
		i++
	}
	return i
}

// keyword appends the name that begins at i to buffer, in upper case and without any line ends inside it.
func keyword(buffer, text []byte, i int) (name []byte, end int) {
	for end = i; end < len(text) && (inName[text[end]] || isBreak(text[end])); end++ {
		c := text[end]
		if c >= 'a' {
			c -= 'a' - 'A'
		}
		if !isBreak(c) {
			buffer = append(buffer, c)
		}
	}
	return buffer, end
}
