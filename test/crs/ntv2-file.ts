/** Builds an NTv2 file of square subgrids, in degrees. `shift` returns the arc seconds north and west at a node. */
export function ntv2File(subgrids, little = true) {
  const records = [];
  const record = (name, write) => {
    const bytes = Buffer.alloc(16);
    bytes.write(name.padEnd(8));
    write(new DataView(bytes.buffer, bytes.byteOffset, 16), bytes);
    records.push(bytes);
  };
  const integer = (name, value) => record(name, (view) => view.setInt32(8, value, little));
  const number = (name, value) => record(name, (view) => view.setFloat64(8, value, little));
  const text = (name, value) => record(name, (_, bytes) => bytes.write(value.padEnd(8), 8));

  integer("NUM_OREC", 11);
  integer("NUM_SREC", 11);
  integer("NUM_FILE", subgrids.length);
  text("GS_TYPE", "SECONDS");
  for (const name of ["VERSION", "SYSTEM_F", "SYSTEM_T"]) text(name, "TEST");
  for (const name of ["MAJOR_F", "MINOR_F", "MAJOR_T", "MINOR_T"]) number(name, 6378137);
  for (const [index, { west, south, step, nodes, shift }] of subgrids.entries()) {
    const side = step * (nodes - 1);
    text("SUB_NAME", `G${index}`);
    text("PARENT", index === 0 ? "NONE" : "G0");
    for (const name of ["CREATED", "UPDATED"]) text(name, "");
    const sides = {
      S_LAT: south,
      N_LAT: south + side,
      E_LONG: -west - side,
      W_LONG: -west,
      LAT_INC: step,
      LONG_INC: step,
    };
    for (const [name, degrees] of Object.entries(sides)) number(name, degrees * 3600);
    integer("GS_COUNT", nodes * nodes);
    for (let node = 0; node < nodes * nodes; node++) {
      const seconds = shift(west + side - (node % nodes) * step, south + Math.floor(node / nodes) * step);
      record("", (view) => seconds.forEach((value, axis) => view.setFloat32(axis * 4, value, little)));
    }
  }
  text("END", "");
  return Buffer.concat(records);
}

export const SUBGRIDS = [
  { west: 5, south: 45, step: 1, nodes: 6, shift: (x, y) => [Math.sin(x) + y / 10, 4 + Math.cos(y * x)] },
  { west: 7, south: 47, step: 0.25, nodes: 5, shift: (x, y) => [9 - y / 10, x] },
];
