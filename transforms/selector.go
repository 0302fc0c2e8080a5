package transforms

import (
	"fmt"
	"strconv"
	"strings"
)

// choose returns the alignments that a selector names, or all for an empty one.
func (l *Locator) choose(selector string) ([]located, error) {
	if len(l.tracks) == 0 {
		return nil, queryError{ErrNoAlignment, "the input has no alignment"}
	}
	if selector == "" {
		return l.tracks, nil
	}
	for _, matches := range []func(located, string) bool{located.isCalled, located.isLooselyCalled} {
		var chosen []located
		for _, t := range l.tracks {
			if matches(t, selector) {
				chosen = append(chosen, t)
			}
		}
		if len(chosen) > 0 {
			return chosen, nil
		}
	}
	message := fmt.Sprintf("no alignment is called %q; there are %s", selector, list(l.tracks))
	return nil, queryError{ErrNoAlignment, message}
}

// chooseOne returns the one alignment that a selector names, if that is placed.
func (l *Locator) chooseOne(selector string) (located, error) {
	chosen, err := l.choose(selector)
	switch {
	case err != nil:
		return located{}, err
	case len(chosen) > 1:
		message := fmt.Sprintf("%d alignments could be meant; name one of %s", len(chosen), list(chosen))
		return located{}, queryError{ErrAmbiguous, message}
	case chosen[0].refusal != nil:
		return located{}, chosen[0].unplaced()
	}
	return chosen[0], nil
}

func (t located) isCalled(selector string) bool {
	within, namesSource := strings.CutPrefix(selector, t.source)
	byEntity := within == "#"+strconv.FormatInt(t.Entity, 10)
	bySourceAndName := namesSource && t.source != "" && within == "#"+t.Name
	return byEntity || bySourceAndName || selector == t.Name || selector == t.GlobalID
}

func (t located) isLooselyCalled(selector string) bool {
	return selector == strconv.FormatInt(t.Entity, 10) || strings.EqualFold(selector, t.Name) ||
		strings.EqualFold(selector, t.Tag)
}

func list(tracks []located) string {
	const most = 8
	var names []string
	for _, t := range tracks[:min(len(tracks), most)] {
		names = append(names, fmt.Sprintf("%s#%d (%q)", t.source, t.Entity, t.Name))
	}
	if len(tracks) > most {
		names = append(names, fmt.Sprintf("and %d more", len(tracks)-most))
	}
	return strings.Join(names, ", ")
}

func (t located) unplaced() error {
	const format = "%s: alignment #%d cannot be placed: %s (or pass --output-crs local)"
	return queryError{ErrUnplaced, fmt.Sprintf(format, t.source, t.Entity, t.refusal.Message)}
}
