// SLD documents for the parser's tests and its fuzzer. `EVERYTHING` has most kinds of symbolizer in one rule.

export function sldOf(rule: string, rest: string = ""): string {
  return `<StyledLayerDescriptor><NamedLayer><UserStyle><FeatureTypeStyle><Rule>${rule}</Rule>${rest}</FeatureTypeStyle></UserStyle></NamedLayer></StyledLayerDescriptor>`;
}

export const EVERYTHING: string = sldOf(
  `<se:Description><se:Title>Städte</se:Title></se:Description>
  <ogc:Filter><ogc:And>
    <ogc:PropertyIsLike wildCard="%" singleChar="_" escapeChar="\\"><ogc:PropertyName>name</ogc:PropertyName><ogc:Literal>Z%</ogc:Literal></ogc:PropertyIsLike>
    <ogc:BBOX><gml:Envelope><gml:lowerCorner>0 0</gml:lowerCorner><gml:upperCorner>2 2</gml:upperCorner></gml:Envelope></ogc:BBOX>
  </ogc:And></ogc:Filter>
  <se:MaxScaleDenominator>5e4</se:MaxScaleDenominator>
  <se:PointSymbolizer uom="http://www.opengeospatial.org/se/units/metre">
    <se:Geometry><ogc:Function name="centroid"><ogc:PropertyName>geom</ogc:PropertyName></ogc:Function></se:Geometry>
    <se:Graphic>
      <se:ExternalGraphic><se:OnlineResource xlink:href="icons/\${strToLowerCase(code)}.svg"/><se:Format>image/svg+xml</se:Format></se:ExternalGraphic>
      <se:Mark><se:OnlineResource xlink:href="ttf://DejaVu Sans"/><se:Format>ttf</se:Format><se:MarkIndex>65</se:MarkIndex></se:Mark>
      <se:Size><ogc:Div><ogc:PropertyName>pop</ogc:PropertyName><ogc:Literal>100</ogc:Literal></ogc:Div></se:Size>
    </se:Graphic>
  </se:PointSymbolizer>
  <se:LineSymbolizer>
    <se:Stroke><se:SvgParameter name="stroke-dasharray"><ogc:PropertyName>pop</ogc:PropertyName> 2</se:SvgParameter></se:Stroke>
    <se:VendorOption name="composite">multiply, 0.5</se:VendorOption>
  </se:LineSymbolizer>
  <se:TextSymbolizer>
    <se:Label><ogc:PropertyName>name</ogc:PropertyName></se:Label>
    <se:Font><se:SvgParameter name="font-family">A</se:SvgParameter><se:SvgParameter name="font-family">B</se:SvgParameter></se:Font>
    <se:LabelPlacement><se:LinePlacement><se:IsRepeated>true</se:IsRepeated><se:GeneralizeLine>true</se:GeneralizeLine></se:LinePlacement></se:LabelPlacement>
  </se:TextSymbolizer>
  <se:RasterSymbolizer>
    <se:ChannelSelection><se:GrayChannel><se:SourceChannelName>2</se:SourceChannelName>
      <se:ContrastEnhancement><se:Normalize><VendorOption name="minValue">5</VendorOption></se:Normalize></se:ContrastEnhancement>
    </se:GrayChannel></se:ChannelSelection>
    <se:ColorMap><se:Categorize><se:LookupValue>Rasterdata</se:LookupValue><se:Value>#000000</se:Value><se:Threshold>10</se:Threshold><se:Value>#ffffff</se:Value></se:Categorize></se:ColorMap>
    <se:ShadedRelief><se:ReliefFactor>55</se:ReliefFactor></se:ShadedRelief>
  </se:RasterSymbolizer>`,
  '<VendorOption name="sortBy">pop D, name</VendorOption>',
);
