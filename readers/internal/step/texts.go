package step

import (
	"bufio"
	"io"
)

// EachText calls found with the start of every string and comment of a file, decoded, whichever entity it is in.
func EachText(file io.Reader, found func(string)) error {
	const longest = 4096
	in := bufio.NewReaderSize(file, 1<<16)
	var text []byte
	now := inCode
	for {
		chunk, err := in.Peek(in.Size())
		for _, c := range chunk {
			if now == inCode && !marks[c] {
				continue
			}
			before := now
			now = now.next(c)
			switch {
			case now > afterSlash && before > afterSlash && len(text) < longest:
				text = append(text, c)
			case now <= afterSlash && len(text) > 0:
				found(decodeString(text))
				text = text[:0]
			}
		}
		if err == io.EOF {
			return nil
		}
		if err != nil {
			return err
		}
		in.Discard(len(chunk))
	}
}
