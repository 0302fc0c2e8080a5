package styles

import (
	"encoding/xml"
	"html"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/chainage/chainage/pipeline/feature"
)

type document struct {
	Rules []struct {
		Filter string `xml:"filter,attr"`
		Symbol string `xml:"symbol,attr"`
	} `xml:"renderer-v2>rules>rule"`
	Symbols []struct {
		Name string `xml:"name,attr"`
		Type string `xml:"type,attr"`
	} `xml:"renderer-v2>symbols>symbol"`
}

func TestEveryLayerHasAStyleThatFitsIt(t *testing.T) {
	quoted := regexp.MustCompile(`&#34;(\w+)&#34;`)
	for _, layer := range append(feature.Layers(), feature.Changes) {
		text := Of(layer)
		var style document
		err := xml.Unmarshal([]byte(text), &style)
		if err != nil || len(style.Rules) == 0 || len(style.Rules) != len(style.Symbols) {
			t.Fatalf("%s has the style %+v, %v", layer.Name, style, err)
		}
		for i, symbol := range style.Symbols {
			if symbol.Name != style.Rules[i].Symbol || (symbol.Type == "line") != layer.Lines {
				t.Errorf("%s has the symbol %+v for the rule %+v", layer.Name, symbol, style.Rules[i])
			}
		}
		fields := quoted.FindAllStringSubmatch(text, -1)
		if layer == feature.Stations && len(fields) == 0 {
			t.Error("the style of stations names no field")
		}
		for _, field := range fields {
			if !slices.ContainsFunc(layer.Columns, func(c feature.Column) bool { return c.Name == field[1] }) {
				t.Errorf("%s has no column %s", layer.Name, field[1])
			}
		}
	}
}

func TestEveryKindInPlanHasAColour(t *testing.T) {
	model, err := os.ReadFile("../../../pipeline/alignment/alignment.go")
	kinds := regexp.MustCompile(`\bKind = "(\w+)"`).FindAllStringSubmatch(string(model), -1)
	if err != nil || len(kinds) == 0 {
		t.Fatal("the model's kinds were not found:", err)
	}
	notInPlan := []string{"parabola", "constant", "linear"}
	text := html.UnescapeString(Of(feature.HorizontalSegments))
	for _, kind := range kinds {
		if !slices.Contains(notInPlan, kind[1]) && !strings.Contains(text, `"kind" = '`+kind[1]+`'`) {
			t.Errorf("%s has no rule", kind[1])
		}
	}
	if !strings.Contains(text, `filter="ELSE"`) {
		t.Error("no rule draws an unknown kind")
	}
}

func TestAUsersLayerHasNoStyle(t *testing.T) {
	style := Of(&feature.Layer{Name: "platforms"})
	if style != "" {
		t.Errorf("it has %s", style)
	}
}
