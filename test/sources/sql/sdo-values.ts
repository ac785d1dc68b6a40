/** Builds an SDO_GEOMETRY from the text `gtype; element info; ordinates`. */
export function sdo(text) {
  const [[code], info = null, ordinates = null] = String(text)
    .split(";")
    .map((part) => JSON.parse(`[${part}]`));
  return { SDO_GTYPE: code, SDO_SRID: null, SDO_POINT: null, SDO_ELEM_INFO: info, SDO_ORDINATES: ordinates };
}
