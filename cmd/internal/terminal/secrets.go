package terminal

import (
	"os"
	"regexp"
	"strconv"
	"strings"
	"sync"
)

const hidden = "xxxxx"

var (
	passwordInAddress = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(?s)(://[^:]*:).*@`) })
	passwordAsSetting = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`(?is)(password\s*=|[?&][^=&]*%[^=&]*=).*`) // a keyword may be percent-encoded
	})
)

// WithoutPassword hides the password in an address. It errs on the side of hiding more.
func WithoutPassword(address string) string {
	address = passwordAsSetting().ReplaceAllString(address, "${1}"+hidden)
	return passwordInAddress().ReplaceAllString(address, "${1}"+hidden+"@")
}

// withoutSecrets hides the passwords in those of the program's arguments that a message quotes.
func withoutSecrets(message string) string {
	for _, argument := range os.Args[1:] {
		name, value, _ := strings.Cut(strings.TrimLeft(argument, "-"), "=")
		for _, text := range []string{argument, value, name} { // a flag is quoted in pieces
			safe := WithoutPassword(text)
			message = strings.ReplaceAll(message, strconv.Quote(text), strconv.Quote(safe))
			message = strings.ReplaceAll(message, text, safe)
		}
	}
	return message
}
