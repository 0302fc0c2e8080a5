<LandXML version="1.0">
<Units><Imperial linearUnit="USSurveyFoot"/></Units>
<CgPoints><CgPoint name="a">0 0</CgPoint><CgPoint name="b">0 90 3</CgPoint><CgPoint name="c" pntRef="b"/></CgPoints>
<Alignments><Alignment name="B">
<CoordGeom>
<Chain>a b</Chain>
<IrregularLine><Start pntRef="c"/><End>0 200</End><PntList2D>5 120 0 150</PntList2D></IrregularLine>
<Spiral length="30" radiusEnd="3000" rot="cw" spiType="cubic"><Start>0 200</Start><End>-0.05 230</End></Spiral>
<Spiral length="30" radiusStart="3000" rot="cw" spiType="clothoid"><Start>0 230</Start><End>-1 260</End></Spiral>
</CoordGeom>
<StaEquation staInternal="50" staAhead="50" staBack="NaN" desc="7"/>
</Alignment></Alignments>
</LandXML>
