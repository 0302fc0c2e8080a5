package xmlinput

import (
	"encoding/xml"
	"errors"
	"io"
	"strings"
	"testing"
)

// skips requires that Skip leaves an element with some content just before its end tag, and has counted its lines.
func skips(t *testing.T, name, content string) {
	t.Helper()
	end := "</" + name + " >rest"
	in := New(strings.NewReader("<" + name + ">" + content + end))
	xml.NewDecoder(in).RawToken()
	err := in.Skip(name)
	rest, _ := io.ReadAll(in)
	if err != nil || string(rest) != end || in.Line() != 1+strings.Count(content, "\n") {
		t.Fatalf("after %d bytes that end in %q, it gives %v at line %d and leaves %.40q",
			len(content), content[max(len(content)-40, 0):], err, in.Line(), rest)
	}
}

var traps = []string{
	"", "<!-- </S>\n<S> -->", "<!--> </S> -->", "<![CDATA[ </S> ]] > <!-- ]]>", "<S><S\n>x</S></S>", "<S/><S a='1' />",
	`<S a="/>"></S>`, `<S a='>'/>`, "<Sx></Sx><xS></xS><p:S></p:S>", "S> S ! wow!",
}

func TestSkip(t *testing.T) {
	for _, trap := range traps {
		skips(t, "S", trap)
	}
	skips(t, "p:S", "<S></S><p:S></p:S><q:S></q:S>")
}

func TestSkipWithMarkupAcrossEveryEdge(t *testing.T) {
	all := strings.Join(traps, "\n")
	for padding := range 1200 {
		for _, trap := range traps {
			skips(t, "S", strings.Repeat(" ", padding)+trap)
		}
	}
	for _, edge := range []int{bufferBytes / 2, bufferBytes} {
		for padding := edge - len(all) - 10; padding < edge+10; padding++ {
			skips(t, "S", strings.Repeat("\n", padding)+all)
		}
	}
}

func TestSkipOfWhatIsCutShort(t *testing.T) {
	text := strings.Join(traps, "") + "</S"
	for length := range len(text) + 1 {
		err := New(strings.NewReader(text[:length])).Skip("S")
		if !errors.Is(err, io.ErrUnexpectedEOF) {
			t.Errorf("%q gives %v", text[:length], err)
		}
	}
}

func TestTheLimitOnATokenHoldsWhateverItContains(t *testing.T) {
	in := New(strings.NewReader("<!-- < < < < < < < < -->"))
	in.inToken = MaxTokenBytes - 10
	_, err := xml.NewDecoder(in).RawToken()
	if err == nil || !strings.Contains(err.Error(), "longer than the limit") {
		t.Errorf("the error is %v", err)
	}
}
