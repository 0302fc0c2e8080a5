<?xml version="1.0" encoding="UTF-8"?>
<LandXML xmlns="http://www.landxml.org/schema/LandXML-1.2" version="1.2" date="2026-01-15" time="12:00:00">
  <Units>
    <Metric linearUnit="meter" areaUnit="squareMeter" volumeUnit="cubicMeter" temperatureUnit="celsius"
            pressureUnit="HPA"/>
  </Units>
  <CoordinateSystem name="CH1903+ / LV95" epsgCode="2056" verticalDatum="EPSG:5728"/>
  <Alignments>
    <Alignment name="Valley line, track 1" length="2100" staStart="12000">
      <CoordGeom>
        <Line length="260">
          <Start>1229080 2622120</Start>
          <End>1229169.15343 2622364.236905</End>
        </Line>
        <Spiral length="110" rot="ccw" radiusStart="INF" radiusEnd="650" spiType="clothoid">
          <Start>1229169.15343 2622364.236905</Start>
          <PI>1229194.308706 2622433.150091</PI>
          <End>1229209.758166 2622466.430627</End>
        </Spiral>
        <Curve length="380" rot="ccw" radius="650">
          <Start>1229209.758166 2622466.430627</Start>
          <Center>1229799.329002 2622192.740604</Center>
          <End>1229458.715181 2622746.348972</End>
        </Curve>
        <Spiral length="110" rot="ccw" radiusStart="650" radiusEnd="INF" spiType="clothoid">
          <Start>1229458.715181 2622746.348972</Start>
          <PI>1229489.965681 2622765.576196</PI>
          <End>1229555.472916 2622798.600689</End>
        </Spiral>
        <Line length="180">
          <Start>1229555.472916 2622798.600689</Start>
          <End>1229716.203082 2622879.630399</End>
        </Line>
        <Spiral length="120" rot="cw" radiusStart="INF" radiusEnd="520" spiType="bloss">
          <Start>1229716.203082 2622879.630399</Start>
          <PI>1229791.254428 2622917.466413</PI>
          <End>1229821.358313 2622937.290139</End>
        </Spiral>
        <Curve length="460" rot="cw" radius="520">
          <Start>1229821.358313 2622937.290139</Start>
          <Center>1229535.371103 2623371.584182</Center>
          <End>1230052.569775 2623317.681186</End>
        </Curve>
        <Spiral length="120" rot="cw" radiusStart="520" radiusEnd="INF" spiType="bloss">
          <Start>1230052.569775 2623317.681186</Start>
          <PI>1230056.30616 2623353.531757</PI>
          <End>1230055.336383 2623437.575365</End>
        </Spiral>
        <Line length="360">
          <Start>1230055.336383 2623437.575365</Start>
          <End>1230051.182629 2623797.5514</End>
        </Line>
      </CoordGeom>
      <Profile>
        <ProfAlign name="Valley line, track 1">
          <PVI>12000 442</PVI>
          <CircCurve length="96" radius="12001.24799">12468.001536 443.872006</CircCurve>
          <CircCurve length="180" radius="10000.539976">13345.99757 454.407959</CircCurve>
          <PVI>14100 449.883944</PVI>
        </ProfAlign>
      </Profile>
      <StaEquation staInternal="12950" staBack="12950" staAhead="13000"/>
      <Cant name="Valley line, track 1" gauge="1.435" rotationPoint="insideRail">
        <CantStation station="12000" appliedCant="0" curvature="ccw"/>
        <CantStation station="12260" appliedCant="0" curvature="ccw"/>
        <CantStation station="12370" appliedCant="110" curvature="ccw"/>
        <CantStation station="12750" appliedCant="110" curvature="ccw"/>
        <CantStation station="12860" appliedCant="0" curvature="ccw"/>
        <CantStation station="13040" appliedCant="0" curvature="cw" transitionType="bloss"/>
        <CantStation station="13160" appliedCant="135" curvature="cw"/>
        <CantStation station="13620" appliedCant="135" curvature="cw" transitionType="bloss"/>
        <CantStation station="13740" appliedCant="0" curvature="cw"/>
        <CantStation station="14100" appliedCant="0" curvature="cw"/>
      </Cant>
      <Feature code="RailwayTrack">
        <Property label="DesignSpeed" value="110"/>
        <Property label="Owner" value="Talbahn Süd"/>
      </Feature>
    </Alignment>
    <Alignment name="Goods siding" length="284" staStart="0">
      <CoordGeom>
        <Curve length="42" rot="cw" radius="300">
          <Start>1230054.874855 2623477.572702</Start>
          <Center>1229754.894825 2623474.11124</Center>
          <End>1230051.456826 2623519.398983</End>
        </Curve>
        <Line length="30">
          <Start>1230051.456826 2623519.398983</Start>
          <End>1230046.928052 2623549.055183</End>
        </Line>
        <Curve length="42" rot="ccw" radius="300">
          <Start>1230046.928052 2623549.055183</Start>
          <Center>1230343.490053 2623594.342925</Center>
          <End>1230043.510023 2623590.881463</End>
        </Curve>
        <Line length="170">
          <Start>1230043.510023 2623590.881463</Start>
          <End>1230041.548528 2623760.870147</End>
        </Line>
      </CoordGeom>
      <Profile>
        <ProfAlign name="Goods siding">
          <PVI>0 451.803944</PVI>
          <ParaCurve length="30">129 451.029944</ParaCurve>
          <PVI>284 451.029944</PVI>
        </ProfAlign>
      </Profile>
    </Alignment>
  </Alignments>
</LandXML>
