package graph

import (
	"strings"
	"sync"
)

// classWords are the words that the names of IFC's products, and of the entities that alignments use, are made of.
const classWords = `
2 2D 3D Accessory Action Activity Actuator Addition Aggregates Air Alarm Alignment Anchor Annotation Appliance Arc
Area Assembly Assignment Audio Axis Bar Based Beam Bearing Board Boiler Borehole Bounded Box Bridge Building Built
Bundle Burner By CRS Cable Caisson Cant Carrier Cartesian Case Chamber Chiller Chimney Circle Circular Civil Clothoid
Clothoidal Coil Column Common Communications Complex Component Composite Compressor Condenser Conduit Connection
Context Control Controller Conversion Conveyor Cooled Cooler Cooling Cosine Count Course Covering Curtain Curve Cut
Damper Deep Defines Definition Device Direction Discrete Distance Distances Distribution Door Duct Earthworks Electric
Element Elemented Energy Engine Enumerated Equipment Evaporative Evaporator Exchanger Expression External Facility Fan
Fastener Feature Fill Filter Fire Fitting Fixture Flight Flow Footing Foundation Furnishing Furniture Generator
Geographic Geometric Geomodel Geoslice Geotechnical Gradient Grid Heat Heater Horizontal Humidifier Impact Inclination
Indexed Instrument Interceptor Isolator Item Junction Kerb Known Lamp Length Light Line Linear Liquid List Local Map
Marine Measure Mechanical Medical Member Mesh Meter Mobile Mooring Motor Moving Navigation Nests Number Offset Opening
Operation Order Orientation Outlet Parabolic Parameter Part Pavement Pile Pipe Placement Planar Plate Point Poly
Polyline Polynomial Port Positioning Positions Product Project Projected Projection Properties Property Protection
Protective Proxy Pump Quantity Rail Railing Railway Ramp Reaction Recovery Reference Referent Reinforced Reinforcing
Rel Reparametrised Representation Rigid Road Roof SI Sanitary Scaled Second Seg Segment Segmented Sensor Set Seventh
Shading Shape Sign Signal Silencer Sine Single Site Slab Soil Solar Space Spatial Spiral Stack Stair Standard Storage
Storey Stratum Structural Structure Sub Subtraction Suppression Surface Switching System Table Tank Telecommunications
Tendon Terminal Text Third Time To Tower Track Transformer Transition Transport Transportation Treatment Trimmed
Tripping Tube Type Unit Unitary Value Valve Varying Vector Vehicle Ver Vertical Vibration Virtual Visual Voiding
Volume Wall Waste Weight Well Window With Zone`

var wordsByCapitals = sync.OnceValue(func() map[string]string {
	words := map[string]string{"IFC": "Ifc"}
	for word := range strings.FieldsSeq(classWords) {
		words[strings.ToUpper(word)] = word
	}
	return words
})

// ClassName restores the letter case that STEP has lost: IFCTRACKELEMENT becomes IfcTrackElement. A name with an
// unknown word stays in capitals.
func ClassName(capitals string) string {
	const longestName, longestWord = 64, 16
	if len(capitals) > longestName {
		return capitals
	}
	// spelled[i] is the spelling of capitals[i:], with the longest words first, or "" if there is none.
	spelled := make([]string, len(capitals)+1)
	for i := len(capitals) - 1; i >= 0; i-- {
		for end := min(len(capitals), i+longestWord); end > i && spelled[i] == ""; end-- {
			word := wordsByCapitals()[capitals[i:end]]
			restIsSpelled := end == len(capitals) || spelled[end] != ""
			if word != "" && restIsSpelled {
				spelled[i] = word + spelled[end]
			}
		}
	}
	if spelled[0] == "" {
		return capitals
	}
	return spelled[0]
}
