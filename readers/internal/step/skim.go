package step

import "bytes"

// A run is a stretch of the file whose entity numbers lie close together. Exporters number as they write, so a run
// usually fills its runBytes; a shuffled file has one for each entity, and is merely slower.
type run struct {
	low, high      int64
	offset, length int64
	from, to       int32 // its part of the skim's entries; to is 0 or less if it has none
}

const (
	runBytes = 8 << 10
	// runReach is how far outside a run's numbers the next entity may be. It bounds how many runs span one number.
	runReach = 32
)

// A place is where one statement stands.
type place struct{ id, offset, length int64 }

// A skim is what one pass over a part of the file found.
type skim struct {
	from, to int64 // whole statements
	entities int64
	runs     []run
	entries  []entry   // nil unless the file is small
	typed    [][]place // for each wanted type
	placed   []int64
	complex  []place
	keywords []place // the statements that are no entities: the header, section marks and debris
	ended    bool    // it stopped at the end mark

	hasRemark bool
}

// placementAttribute is the attribute that must be a reference for File.Placed to list an entity.
const placementAttribute = 5

const endMark = "END-ISO-10303-21"

// maxKeywords bounds what is kept of a file that is all debris.
const maxKeywords = 1000

func (k *skim) add(text []byte, at place, wanted *filter, isBare bool) {
	id, body := head(text)
	if id < 0 {
		var buffer [32]byte
		name, _ := keyword(buffer[:0], text, body)
		k.ended = string(name) == endMark
		if !k.ended && body < len(text) && len(k.keywords) < maxKeywords {
			k.keywords = append(k.keywords, at)
		}
		return
	}
	at.id = id
	k.entities++
	k.extendRun(at)
	if k.entries != nil {
		k.addEntry(at, body, len(text))
	}

	text = text[body:]
	if wanted.mayWant(text) {
		if i := wanted.findBroken(text); i >= 0 {
			k.typed[i] = append(k.typed[i], at)
			return
		}
	}
	if len(text) > 0 && text[0] == '(' {
		k.complex = append(k.complex, at)
	} else if !isBare && looksPlaced(text) {
		k.placed = append(k.placed, id)
	}
}

func looksPlaced(text []byte) bool {
	open := bytes.IndexByte(text, '(')
	if open < 0 {
		return false
	}
	if comment := bytes.IndexByte(text[:open], '/'); comment >= 0 { // it may hold the parenthesis
		open = skipBlanks(text, comment)
	}
	i := skipBlanks(text, open+1)
	beginsWithID := i < len(text) && (text[i] == '\'' || text[i] == '$')
	if !beginsWithID || bytes.Count(text, []byte{','}) <= placementAttribute {
		return false
	}
	now, attribute := inCode, 0
	for ; i < len(text) && attribute < placementAttribute; i++ {
		c := text[i]
		switch {
		case marks[c], now != inCode && now != inString:
			now = now.next(c)
		case now == inCode && c == ',':
			attribute++
		case now == inCode && c == '(': // a product has no list so early
			return false
		}
	}
	i = skipBlanks(text, i)
	return i < len(text) && text[i] == '#'
}

func (k *skim) extendRun(at place) {
	if n := len(k.runs); n > 0 {
		r := &k.runs[n-1]
		length := at.offset + at.length - r.offset
		isNear := at.id-r.high <= runReach && r.low-at.id <= runReach
		if isNear && length <= runBytes {
			r.low = min(r.low, at.id)
			r.high = max(r.high, at.id)
			r.length = length
			return
		}
	}
	next := run{low: at.id, high: at.id, offset: at.offset, length: at.length, from: int32(len(k.entries))}
	k.runs = append(k.runs, next)
}

// addEntry notes where the last run's last entity stands. A run with one that was only summarised keeps no entries.
func (k *skim) addEntry(at place, body, length int) {
	r := &k.runs[len(k.runs)-1]
	isSummary := int64(length) != at.length-1
	if r.to < 0 || isSummary {
		r.to = -1
		return
	}
	start := int(at.offset - r.offset)
	k.entries = append(k.entries, entry{id: at.id, from: int32(start + body), to: int32(start + length)})
	r.to = int32(len(k.entries))
}
