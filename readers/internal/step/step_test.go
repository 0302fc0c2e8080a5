package step

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

func wrap(data string) string {
	const header = "HEADER;FILE_NAME('','',(''),(''),'kit','Tool 7','');FILE_SCHEMA(('Ifc4x3'));ENDSEC;"
	return "ISO-10303-21;" + header + "DATA;" + data + "ENDSEC;END-ISO-10303-21;"
}

func open(t testing.TB, text string, window int, chunk int64) (*File, error) {
	s := &skimmer{strings.NewReader(text), int64(len(text)), newFilter([]string{"IFCALIGNMENT"}), window, chunk}
	return s.open(t.Context(), 3, []string{"IFCNAMEDUNIT"})
}

func mustOpen(t *testing.T, data string) *File {
	t.Helper()
	f, err := open(t, wrap(data), windowBytes, chunkBytes)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func first(t *testing.T, attribute string) (Value, error) {
	e, err := mustOpen(t, "#1=A("+attribute+");#2=B();").Entity(1)
	if err != nil {
		return Value{}, err
	}
	return e.At(0), nil
}

func TestStrings(t *testing.T) {
	for raw, want := range map[string]string{
		`'it''s; /* not */ #3=X();'`: "it's; /* not */ #3=X();", `'a\\b'`: `a\b`, `'C:\Users\X\'`: `C:\Users\X\`,
		`'\S\''`: "§", `'\S\'; x'`: "§; x", `'\PE\\S\P'`: "а", `'\PA\\S\' 1'`: "§ 1", `'\X\E4\X\80'`: "ä€",
		`'\X2\00D6D83DDE86\X0\\S\''`: "Ö🚆§", `'\X4\0001F686\X0\'`: "🚆", `'\X2\zz'`: `\X2\zz`,
		"'Zürich'": "Zürich", "'Z\xfcrich \x80'": "Zürich €", "'bro\r\nken'": "broken", `''`: "",
	} {
		if v, err := first(t, raw); err != nil || v.Text() != want {
			t.Errorf("%s reads as %q, %v; want %q", raw, v.Text(), err, want)
		}
	}
}

func TestNumbers(t *testing.T) {
	texts := []string{
		"1.", "0", "-0.", "1e-05", "+2.5E+3", ".5",
		"9007199254740993.", "9007199254740993.001", "0.1234567890123456789012", "9999999999999999999",
	}
	r := rand.New(rand.NewPCG(3, 4))
	for range 20000 {
		digits := strconv.FormatUint(r.Uint64()>>r.IntN(20), 10)
		point := r.IntN(len(digits)) + 1
		texts = append(texts, digits[:point]+"."+digits[point:])
	}
	list, err := first(t, "("+strings.Join(texts, ",")+")")
	for i, text := range texts {
		if want, _ := strconv.ParseFloat(text, 64); err != nil || list.At(i).Number() != want {
			t.Fatalf("%s reads as %v, %v", text, list.At(i).Number(), err)
		}
	}
	for _, text := range []string{"-1.#IND", "1.52.3", "1e999", "NaN", "-inf", "0x10", "1_0", "-"} {
		if _, err := first(t, text); err == nil || !strings.Contains(err.Error(), "not a finite number") {
			t.Errorf("%s gives %v", text, err)
		}
	}
}

func TestAWordInPlaceOfANumberIsNamed(t *testing.T) {
	for _, rest := range []string{"NaN);", "NaN;"} {
		if _, err := mustOpen(t, "#1=IFCTHING("+rest).Entity(1); err == nil || !strings.Contains(err.Error(), `holds "NaN"`) {
			t.Errorf("%s gives %v", rest, err)
		}
	}
}

func TestEntitiesInAnyForm(t *testing.T) {
	f := mustOpen(t, `#9223372036854775807 /*'*/ = /* #5=IFCALIGNMENT(); */ ifcAlignment /*(*/ ( IFCLABEL ( 'a' ) , .t. ,
		( #2 , () ) ) ;#2=(IFCSIUNIT($,.METRE.)IFCNAMEDUNIT(*,.LENGTHUNIT.));#3=A(1);#3=A(2);#4=A(1);#4=A(1);what is this;`)
	alignments := f.OfType("IFCALIGNMENT")
	if f.Schema != "IFC4X3" || f.Tool != "Tool 7" || len(f.Debris) != 1 || !slices.Equal(alignments, []int64{1<<63 - 1}) {
		t.Errorf("the file is %q by %q, with debris %v and alignments %v", f.Schema, f.Tool, f.Debris, alignments)
	}
	e, err := f.Entity(1<<63 - 1)
	if err != nil || e.At(0).Plain().Text() != "a" || e.At(1).Text() != "T" || e.At(2).At(0).ID() != 2 {
		t.Errorf("the alignment is %+v, %v", e, err)
	}
	e, err = f.Entity(2)
	if err != nil || e.Type != "IFCSIUNIT" || e.At(1).Text() != "LENGTHUNIT" || e.At(3).Text() != "METRE" {
		t.Errorf("the complex instance is %+v, %v", e, err)
	}
	_, twice := f.Entity(3)
	_, repeated := f.Entity(4)
	if _, missing := f.Entity(5); twice == nil || repeated != nil || !errors.Is(missing, ErrMissing) {
		t.Errorf("two definitions give %v, a repeated one %v, and none %v", twice, repeated, missing)
	}
}

func TestLimitsCostOnlyTheirEntity(t *testing.T) {
	deep := strings.Repeat("(", 100) + strings.Repeat(")", 100)
	long := strings.Repeat("x", MaxEntityBytes)
	f := mustOpen(t, "#1=A("+deep+");#2=A('"+long+"');#3=A(3);")
	for id := range int64(2) {
		if _, err := f.Entity(id + 1); err == nil || !strings.Contains(err.Error(), "limit") {
			t.Errorf("#%d gives %v", id+1, err)
		}
	}
	if e, err := f.Entity(3); err != nil || e.At(0).Number() != 3 {
		t.Errorf("#3 is %v, %v", e, err)
	}
}

func TestFilesWithoutTheirEnd(t *testing.T) {
	whole := wrap("#1=A('x');")
	for text, want := range map[string]error{
		whole[:len(whole)-5]: ErrTruncated,
		wrap("#1=A('x);"):    ErrTruncated,
		whole + whole:        ErrJoined,
		whole[:len(whole)-1]: nil,
		whole + "\x1a":       nil,
	} {
		if _, err := open(t, text, windowBytes, chunkBytes); err != want {
			t.Errorf("%q gives %v, want %v", text, err, want)
		}
	}
}

func TestShuffledEntitiesAreFound(t *testing.T) {
	for _, stride := range []int{1, 7, 1000} {
		var data strings.Builder
		for _, i := range rand.New(rand.NewPCG(5, 6)).Perm(3000) {
			fmt.Fprintf(&data, "#%d=A(%d);", 1+i*stride, i)
		}
		f := mustOpen(t, data.String())
		for i := range 3000 {
			if e, err := f.Entity(int64(1 + i*stride)); err != nil || e.At(0).Number() != float64(i) {
				t.Fatalf("#%d is %v, %v", 1+i*stride, e, err)
			}
		}
	}
}

// The plain scanner is regular expressions on the whole text.
var (
	breaks      = `[\r\n]*`
	escapes     = strings.ReplaceAll(`\\~(?:S~\\~[^\r\n]|X~(?:[024]~)?\\|P~[A-I]~\\|\\)`, "~", breaks)
	plainToken  = regexp.MustCompile(`(?s)/\*.*?(?:\*/|\z)|//[^\r\n]*|'(?:` + escapes + `|[^'])*(?:'|\z)|;`)
	blanks      = `(?:[\x00- ]|/\*(?:[^*]|\*+[^*/])*\*+/|//[^\r\n]*[\r\n])*`
	plainEntity = regexp.MustCompile(`(?s)\A` + blanks + `#([\r\n]*\d[\d\r\n]*)` + blanks + `=` + blanks + `([\w\r\n-]*)`)
	// isPlaced matches only within what a summary keeps.
	isPlaced = regexp.MustCompile(`\A\w{1,128}\((?:\$|'\w*')(?:,[$#\w]{0,48}){4},#\d{1,19},`)
	plainEnd = regexp.MustCompile(`(?si)\A` + blanks + `END-ISO-10303-21[\r\n]*(?:[^\w\r\n-]|\z)`)
	unbroken = strings.NewReplacer("\r", "", "\n", "").Replace
)

// plainScan returns the texts of the entities by number, and the alignments.
func plainScan(text string) (entities map[int64][]string, alignments []int64, ended bool) {
	entities = map[int64][]string{}
	start := 0
	for _, token := range plainToken.FindAllStringIndex(text, -1) {
		if text[token[0]] != ';' {
			continue
		}
		statement := text[start:token[0]]
		start = token[1]
		if plainEnd.MatchString(statement) {
			slices.Sort(alignments)
			return entities, slices.Compact(alignments), true
		}
		if match := plainEntity.FindStringSubmatchIndex(statement); match != nil {
			if id, err := strconv.ParseInt(unbroken(statement[match[2]:match[3]]), 10, 64); err == nil {
				entities[id] = append(entities[id], statement[match[4]:])
				if strings.EqualFold(unbroken(statement[match[4]:match[5]]), "IFCALIGNMENT") {
					alignments = append(alignments, id)
				}
			}
		}
	}
	return nil, nil, false
}

// FuzzScanner holds the fast scanner, with windows and chunks so small that they cut everything, to the plain one.
func FuzzScanner(f *testing.F) {
	fixture, err := os.ReadFile("../../../testdata/twins/ifc4x1.ifc")
	if err != nil {
		f.Fatal(err)
	}
	_, data, _ := strings.Cut(string(fixture), "DATA;")
	f.Add(strings.TrimSuffix(data, "END-ISO-10303-21;\n"), uint8(40), uint8(90))
	for chunk := range uint8(30) {
		usual := "#1=A((1.,2.));\r\n#20= IFCSIGNAL($,$,$,$,$,#1,$);\n#3=B(#1);\n#4=IFCSIGN('a',#1,#1,#1,#1,#1,#1);"
		f.Add(usual, chunk*3, chunk)
		tricky := `#1=A('x;#7=IFCALIGNMENT();#8=B(''');/* ;#9=IFCALIGNMENT(); ' **/` +
			`#2=IFCALIGNMENT('\S\';#6=C();',"0F");#3=D('\PA\\S\'','\\');`
		f.Add(tricky, chunk*3, chunk)
		loose := "#1=A('//'); // it's #2=B();\n#\n1\r\n2=IFC\nALIGNMENT();#3=IFCALIGNMENT\nSEGMENT();#4=IFCALIGNMEN\nT();"
		f.Add(loose, chunk*3, chunk)
		parted := "/* longer than a window */#1\n \n2=IFCALIGNMENT();/* and so is this */#3=IFC\n ALIGNMENT();"
		f.Add(parted, chunk*3, chunk)
	}
	f.Fuzz(func(t *testing.T, data string, window, chunk uint8) {
		text := wrap(data)
		if len(data) > 4000 || strings.Contains(strings.ToUpper(data), "END-ISO") || !isASCII(data) {
			t.Skip() // the plain scanner reads runes, and knows nothing of what may follow the end
		}
		want, alignments, ended := plainScan(text)
		chunkSize := 1 + int64(chunk)
		if chunk%4 == 0 {
			chunkSize = chunkBytes // as a small file is read
		}
		file, err := open(t, text, 8+int(window), chunkSize)
		if ended != (err == nil) {
			t.Fatalf("the plain scanner finds the end: %v; the fast one says %v", ended, err)
		} else if !ended {
			return
		}
		var count int64
		for _, id := range slices.Sorted(maps.Keys(want)) {
			count += int64(len(want[id]))
			got, err := file.textOf(id)
			if agree := len(slices.Compact(want[id])) == 1; agree != (err == nil) || agree && string(got) != want[id][0] {
				t.Errorf("#%d is %q, %v; want %q", id, got, err, want[id])
			}
			// Whatever has the shape of a placed product must have been noted as one.
			e, err := file.Entity(id)
			hasTheShape := err == nil && e.Type != "IFCALIGNMENT" && isPlaced.MatchString(want[id][0])
			if hasTheShape && !slices.Contains(file.Placed(), id) {
				t.Errorf("#%d is not among the placed %v", id, file.Placed())
			}
		}
		found := slices.DeleteFunc(file.OfType("IFCALIGNMENT"), func(id int64) bool {
			return !slices.Contains(alignments, id) && strings.HasPrefix(want[id][0], "(")
		})
		if file.Entities != count || !slices.Equal(found, alignments) {
			t.Errorf("there are %d entities and the alignments %v; want %d and %v", file.Entities, found, count, alignments)
		}
	})
}

func isASCII(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r > 127 })
}

func building() []byte {
	var data bytes.Buffer
	for id := 1; data.Len() < 32<<20; id += 4 {
		fmt.Fprintf(&data, "#%d=IFCCARTESIANPOINT((%d.25,-17.403921568627,3.5));\n", id, id)
		fmt.Fprintf(&data, "#%d=IFCPOLYLOOP((#%d,#12,#13));\n", id+1, id)
		fmt.Fprintf(&data, "#%d=IFCFACE((#%d));\n", id+2, id+1)
		fmt.Fprintf(&data, "#%d=IFCPROPERTYSINGLEVALUE('Material',$,IFCLABEL('C30/37'),$);\n", id+3)
	}
	return []byte(wrap(data.String()))
}

func BenchmarkSkim(b *testing.B) {
	text := building()
	b.SetBytes(int64(len(text)))
	b.ReportAllocs()
	for b.Loop() {
		if _, err := Open(b.Context(), bytes.NewReader(text), int64(len(text)), []string{"IFCALIGNMENT"}, nil); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkEntity(b *testing.B) {
	text := building()
	f, _ := Open(b.Context(), bytes.NewReader(text), int64(len(text)), nil, nil)
	b.ReportAllocs()
	for id := int64(0); b.Loop(); id++ {
		if _, err := f.Entity(1 + id%f.Entities); err != nil {
			b.Fatal(err)
		}
	}
}
