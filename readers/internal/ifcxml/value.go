package ifcxml

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/chainage/chainage/readers/internal/step"
)

func reference(id int64) string { return "#" + strconv.FormatInt(id, 10) }

func quote(text string) string { return string(step.AppendString(nil, text)) }

// formOf returns the form in which a value of a type, named in lower case, is written. That of a number is 0.
func formOf(kind string) byte {
	switch kind {
	case "ifcboolean", "ifclogical":
		return enumeration
	case "ifclineindex", "ifcarcindex", "ifccompoundplaneanglemeasure", "ifccomplexnumber":
		return list
	case "ifcdescriptivemeasure":
		return text
	case "ifcreal", "ifcinteger", "ifcpositiveinteger", "ifcparametervalue", "ifctimestamp":
		return 0
	}
	if strings.HasSuffix(kind, "measure") {
		return 0
	}
	return text
}

// word makes text safe to stand outside a string. What it has to change, the STEP parser then refuses as a number or
// a name, for that entity alone.
func word(text string) string {
	return strings.Map(func(r rune) rune {
		isLetter := r >= 'a' && r <= 'z' || r >= 'A' && r <= 'Z'
		isDigit := r >= '0' && r <= '9'
		if isLetter || isDigit || strings.ContainsRune("_+-.", r) {
			return r
		}
		return '?'
	}, text)
}

// truths maps XML's logical values to STEP's.
var truths = map[string]string{"true": "T", "1": "T", "false": "F", "0": "F", "unknown": "U"}

// appendText appends the text of an XML attribute or element as a STEP value of some form.
func appendText(out []byte, content string, form byte) []byte {
	trimmed := strings.TrimSpace(content)
	switch {
	case form == text:
		return step.AppendString(out, content)
	case trimmed == "":
		return append(out, '$')
	case form == enumeration:
		truth := truths[strings.ToLower(trimmed)]
		name := cmp.Or(truth, word(trimmed))
		return append(out, "."+name+"."...)
	case form == list:
		out = append(out, '(')
		for member := range strings.FieldsSeq(content) {
			out = append(out, word(member)...)
			out = append(out, ',')
		}
		return closeList(out)
	case form == pairs || form == triples:
		dimensions := int(form - '0')
		out = append(out, '(')
		for point := range slices.Chunk(strings.Fields(content), dimensions) {
			out = appendText(out, strings.Join(point, " "), list)
			out = append(out, ',')
		}
		return closeList(out)
	default:
		return append(out, word(trimmed)...)
	}
}

// closeList puts a parenthesis in place of the comma after the last member.
func closeList(out []byte) []byte { return append(out[:len(out)-1], ')') }
