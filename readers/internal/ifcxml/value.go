package ifcxml

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/chainage/chainage/readers/internal/schema"
	"github.com/chainage/chainage/readers/internal/step"
)

func reference(id int64) string { return "#" + strconv.FormatInt(id, 10) }

func quote(text string) string { return string(step.AppendString(nil, text)) }

// formOf returns the form in which a value of a type, named in lower case, is written.
func formOf(kind string) schema.Form {
	switch kind {
	case "ifcboolean", "ifclogical":
		return schema.Enumeration
	case "ifclineindex", "ifcarcindex", "ifccompoundplaneanglemeasure", "ifccomplexnumber":
		return schema.List
	case "ifcdescriptivemeasure":
		return schema.Text
	case "ifcreal", "ifcinteger", "ifcpositiveinteger", "ifcparametervalue", "ifctimestamp":
		return schema.Number
	}
	if strings.HasSuffix(kind, "measure") {
		return schema.Number
	}
	return schema.Text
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
func appendText(out []byte, content string, form schema.Form) []byte {
	trimmed := strings.TrimSpace(content)
	switch {
	case form == schema.Text:
		return step.AppendString(out, content)
	case trimmed == "":
		return append(out, '$')
	case form == schema.Enumeration:
		truth := truths[strings.ToLower(trimmed)]
		name := cmp.Or(truth, word(trimmed))
		return append(out, "."+name+"."...)
	case form == schema.List:
		out = append(out, '(')
		for member := range strings.FieldsSeq(content) {
			out = append(out, word(member)...)
			out = append(out, ',')
		}
		return closeList(out)
	case form == schema.Pairs || form == schema.Triples:
		dimensions := 2
		if form == schema.Triples {
			dimensions = 3
		}
		out = append(out, '(')
		for point := range slices.Chunk(strings.Fields(content), dimensions) {
			out = appendText(out, strings.Join(point, " "), schema.List)
			out = append(out, ',')
		}
		return closeList(out)
	default:
		return append(out, word(trimmed)...)
	}
}

// closeList puts a parenthesis in place of the comma after the last member.
func closeList(out []byte) []byte { return append(out[:len(out)-1], ')') }
