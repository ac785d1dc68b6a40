// Functions that build SLD and SVG text, so that a test can write a style in one line.

const tags = (values) =>
  Object.entries(values)
    .map(([name, value]) => (value === undefined ? "" : `<${name}>${value}</${name}>`))
    .join("");
const named = (tag, values) =>
  Object.entries(values)
    .map(([name, value]) => `<${tag} name="${name}">${value}</${tag}>`)
    .join("");
const escaped = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll('"', "&quot;");

export const column = (name) => `<PropertyName>${name}</PropertyName>`;
export const call = (name, first, ...literals) =>
  `<Function name="${name}">${first}${literals.map((value) => `<Literal>${value}</Literal>`).join("")}</Function>`;
export const equals = (name, value) =>
  `<Filter><PropertyIsEqualTo>${column(name)}<Literal>${value}</Literal></PropertyIsEqualTo></Filter>`;
export const options = (values) => named("VendorOption", values);
export const offset = (distance) => tags({ PerpendicularOffset: distance });
export const displacement = (x, y) => tags({ Displacement: tags({ DisplacementX: x, DisplacementY: y }) });
export const anchor = (x, y) => tags({ AnchorPoint: tags({ AnchorPointX: x, AnchorPointY: y }) });
export const rotation = (degrees) => tags({ Rotation: degrees });

export const fill = (colour, opacity = 1) =>
  tags({ Fill: named("CssParameter", { fill: colour, "fill-opacity": opacity }) });
export function stroke(colour, width = 1, more = {}, inner = "") {
  const others = Object.fromEntries(Object.entries(more).map(([name, value]) => [`stroke-${name}`, value]));
  return tags({ Stroke: inner + named("CssParameter", { stroke: colour, "stroke-width": width, ...others }) });
}
export const mark = (name, ...paints) => tags({ Mark: tags({ WellKnownName: escaped(name) }) + paints.join("") });
export const external = (href) => tags({ ExternalGraphic: `<OnlineResource href="${escaped(href)}"/>` });
export const graphic = (symbols, size, ...more) => tags({ Graphic: symbols + tags({ Size: size }) + more.join("") });
export const graphicFill = (inner) => tags({ Fill: tags({ GraphicFill: inner }) });
export const graphicStroke = (inner, more = {}) => stroke("#000000", 1, more, tags({ GraphicStroke: inner }));

export const point = (...parts) => tags({ PointSymbolizer: parts.join("") });
export const line = (...parts) => tags({ LineSymbolizer: parts.join("") });
export const polygon = (...parts) => tags({ PolygonSymbolizer: parts.join("") });
export const inMetres = (symbolizer) => symbolizer.replace(">", ' uom="http://www.opengeospatial.org/se/units/metre">');
export const rule = (...parts) => tags({ Rule: parts.join("") });

/** Each argument is the rules of one FeatureTypeStyle. */
export function sld(...passes) {
  const styles = passes.map((rules) => tags({ FeatureTypeStyle: rules })).join("");
  return `<StyledLayerDescriptor version="1.0.0"><NamedLayer><UserStyle>${styles}</UserStyle></NamedLayer></StyledLayerDescriptor>`;
}

export const svg = (body, root = 'width="20" height="20"') =>
  `<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" ${root}>${body}</svg>`;
