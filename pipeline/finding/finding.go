// Package finding is the catalogue of what chainage can say about a source.
//
// Each [Kind] is declared once, with its code, severity, meaning and remedy. Readers and transforms make their
// findings from it, and a test holds docs/findings.md to it.
package finding

import (
	"slices"

	"github.com/chainage/chainage/pipeline/alignment"
)

// Kind describes the findings that have one code. The kinds of this package must not be modified.
type Kind struct {
	Code string
	// Severity is the usual one. Exception says when a finding has another, or is empty.
	Severity  alignment.Severity
	Exception string

	Meaning string
	Remedy  string
	// Value says what the finding's value holds, or is empty if it has none.
	Value string
}

var catalogue []*Kind

func declare(kind Kind) *Kind {
	catalogue = append(catalogue, &kind)
	return &kind
}

// Kinds returns every kind.
func Kinds() []*Kind { return slices.Clone(catalogue) }

// New returns a finding of this kind on a file as a whole.
func (k *Kind) New(message string) alignment.Finding {
	return alignment.Finding{Code: k.Code, Severity: k.Severity, Message: message}
}

// On returns a finding of this kind on an entity of the alignment owner. Either may be 0 for none.
func (k *Kind) On(owner, entity int64, message string) alignment.Finding {
	f := k.New(message)
	if owner != 0 {
		f.Alignment = &owner
	}
	if entity != 0 {
		f.Entity = &entity
	}
	return f
}

// Is reports whether a finding is of this kind.
func (k *Kind) Is(f alignment.Finding) bool { return f.Code == k.Code }
