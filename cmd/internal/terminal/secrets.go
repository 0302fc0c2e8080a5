package terminal

import (
	"os"
	"regexp"
	"strings"
	"sync"
)

const hidden = "xxxxx"

var (
	passwordInAddress = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(?s)(://[^:/]*:).*@`) })
	passwordAsSetting = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(?is)(password\s*=).*`) })
)

// WithoutPassword hides the password in an address. It errs on the side of hiding more.
func WithoutPassword(address string) string {
	address = passwordAsSetting().ReplaceAllString(address, "${1}"+hidden)
	return passwordInAddress().ReplaceAllString(address, "${1}"+hidden+"@")
}

// withoutSecrets hides the passwords in those of the program's arguments that a message quotes.
func withoutSecrets(message string) string {
	for _, argument := range os.Args[1:] {
		if strings.HasPrefix(argument, "-") {
			_, argument, _ = strings.Cut(argument, "=")
		}
		if strings.Contains(argument, "://") || strings.Contains(argument, "=") {
			message = strings.ReplaceAll(message, argument, WithoutPassword(argument))
		}
	}
	return message
}
