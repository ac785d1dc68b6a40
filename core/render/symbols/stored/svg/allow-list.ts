// The SVG elements, properties and attributes that are passed on to Skia. Everything else is removed.

function byLowerCase(names: string): ReadonlyMap<string, string> {
  return new Map(names.split(/\s+/).map((name) => [name.toLowerCase(), name]));
}

export const ELEMENTS: ReadonlyMap<string, string> = byLowerCase(`svg g defs use symbol a switch
  path rect circle ellipse line polyline polygon image text tspan
  linearGradient radialGradient stop pattern clipPath mask
  filter feBlend feColorMatrix feComposite feFlood feGaussianBlur feMerge feMergeNode feOffset`);

/**
 * Elements that would draw something, and so get a warning. Other unknown elements are taken for an editor's metadata.
 */
export const UNSUPPORTED: RegExp = /^(marker|textpath|foreignobject|flowroot|fe[a-z]+)$/;

/** Presentation attributes, which may also be set in CSS. */
export const PROPERTIES: ReadonlyMap<string, string> = byLowerCase(`color display visibility opacity
  fill fill-opacity fill-rule stroke stroke-opacity stroke-width stroke-linecap stroke-linejoin stroke-miterlimit
  stroke-dasharray stroke-dashoffset stop-color stop-opacity flood-color flood-opacity clip-path clip-rule mask filter
  color-interpolation-filters font-family font-size font-style font-weight text-anchor`);

export const ATTRIBUTES: ReadonlyMap<string, string> = byLowerCase(`id href transform viewBox preserveAspectRatio
  x y width height d points cx cy r rx ry x1 y1 x2 y2 fx fy dx dy offset
  gradientUnits gradientTransform spreadMethod patternUnits patternContentUnits patternTransform
  clipPathUnits maskUnits maskContentUnits filterUnits primitiveUnits
  in in2 result mode type values operator k1 k2 k3 k4 stdDeviation`);
