<?xml version="1.0" encoding="ISO-8859-2"?>
<LandXML version="1.2">
<Units><Metric linearUnit="meter"/></Units>
<CoordinateSystem epsgCode="2056"/>
<Surfaces><!-- </Surfaces> --><Surfaces/><![CDATA[<]]></Surfaces>
<Alignments><Alignment name="A" staStart="100">
<CoordGeom>
<Line length="50"><Start>1200000 2600000</Start><End>1200000 2600050</End></Line>
<Spiral length="20" radiusStart="INF" radiusEnd="900" rot="ccw" spiType="biquadraticParabola">
<Start>1200000 2600050</Start><PI>1200000 2600064</PI><End>1200000.065 2600070</End></Spiral>
<Curve rot="cw" radius="10"><Start>1200000 2600070</Start><Center>1199990 2600070</Center><End>1199990 2600080</End>
</Curve>
</CoordGeom>
<StaEquation staInternal="120" staBack="120" staAhead="500" staIncrement="decreasing"/>
<Profile><ProfAlign><PVI>100 5</PVI><ParaCurve length="10">120 6</ParaCurve>
<UnsymParaCurve lengthIn="4" lengthOut="8">140 5</UnsymParaCurve><CircCurve radius="90">160 6</CircCurve>
<PVI>185 5</PVI></ProfAlign></Profile>
<Cant gauge="1.435" rotationPoint="insideRail">
<CantStation station="150" appliedCant="0" curvature="ccw" transitionType="bloss"/>
<CantStation station="170" appliedCant="40" curvature="ccw"/>
<CantStation station="180" appliedCant="20" curvature="cw" adverse="false"/>
</Cant>
<Feature code="F"><Property label="a" value="b"/><Feature/></Feature>
</Alignment></Alignments>
</LandXML>
