#!/usr/bin/env python3
"""Writes assets/crs.tsv from the database of the installed PROJ library.

core/crs/table.ts reads that file. Its rows are sorted by their first column, and are of three kinds:
  EPSG:2056        geodetic CRS, "n" if north comes first, area of use, PROJ parameters ("!method" if it has none)
  datum:EPSG:4150  ellipsoid and prime meridian, then a column for each shift to WGS 84: accuracy (after "~" if
                   it is for use offshore), area, Helmert parameters, offset in degrees
  name:ch1903      the geodetic CRS of the datum with this name
"""

import ctypes
import ctypes.util
import math
import re
import sqlite3
from ctypes import byref, c_char_p, c_double, c_int, c_void_p
from pathlib import Path

library = ctypes.CDLL(ctypes.util.find_library("proj"))


def bind(name, result, *arguments):
    """A function of the C API that takes the default context first."""
    function = getattr(library, "proj_" + name)
    function.restype, function.argtypes = result, [c_void_p, *arguments]
    return lambda *values: function(None, *values)


create = bind("create", c_void_p, c_char_p)
as_proj_string = bind("as_proj_string", c_char_p, c_void_p, c_int, c_void_p)
get_area = bind("get_area_of_use", c_int, *[c_void_p] * 6)
get_accuracy = bind("coordoperation_get_accuracy", c_double, c_void_p)
is_ballpark = bind("coordoperation_has_ballpark_transformation", c_int, c_void_p)
get_conversion = bind("crs_get_coordoperation", c_void_p, c_void_p)
get_method = bind("coordoperation_get_method_info", c_int, *[c_void_p] * 4)
get_geodetic = bind("crs_get_geodetic_crs", c_void_p, c_void_p)
get_ellipsoid = bind("get_ellipsoid", c_void_p, c_void_p)
get_ellipsoid_size = bind("ellipsoid_get_parameters", c_int, *[c_void_p] * 5)
get_meridian = bind("get_prime_meridian", c_void_p, c_void_p)
get_meridian_angle = bind("prime_meridian_get_parameters", c_int, *[c_void_p] * 4)
get_axes = bind("crs_get_coordinate_system", c_void_p, c_void_p)
get_axis = bind("cs_get_axis_info", c_int, c_void_p, c_int, *[c_void_p] * 7)
list_count = lambda found: library.proj_list_get_count(c_void_p(found))
list_get = bind("list_get", c_void_p, c_void_p, c_int)
create_operations = bind("create_operations", c_void_p, c_void_p, c_void_p, c_void_p)

bind("log_level", c_int, c_int)(0)
search = bind("create_operation_factory_context", c_void_p, c_char_p)(None)
PARTIAL_INTERSECTION, DISCARD_MISSING_GRIDS = 1, 1
bind("operation_factory_context_set_spatial_criterion", None, c_void_p, c_int)(search, PARTIAL_INTERSECTION)
bind("operation_factory_context_set_grid_availability_use", None, c_void_p, c_int)(search, DISCARD_MISSING_GRIDS)
database = sqlite3.connect(bind("context_get_database_path", c_char_p)().decode())
# Installed grid files would hide the shifts that do without them.
bind("context_set_search_paths", None, c_int, c_void_p)(1, (c_char_p * 1)(b"/nonexistent"))
WGS84 = create(b"EPSG:4326")

OF_THE_DATUM = {"datum", "ellps", "a", "b", "rf", "f", "R", "pm", "towgs84", "nadgrids"}
IDLE = {"no_defs", "type=crs", "wktext", "units=m", "x_0=0", "y_0=0", "lat_0=0", "lon_0=0", "k=1", "k_0=1"}
HARMLESS_STEPS = {"pipeline", "axisswap", "unitconvert", "push", "pop", "cart", "longlat", "noop"}


def number(value, digits=12):
    return f"{value + 0:.{digits}g}"


def area_of(thing):
    sides = [c_double() for _ in range(4)]
    known = get_area(thing, *map(byref, sides), None) and sides[0].value > -1000
    return ",".join(number(side.value) for side in sides) if known else ""


def is_offshore(operation):
    name = c_char_p()
    return bool(get_area(operation, None, None, None, None, byref(name))) and b"- offshore" in (name.value or b"")


def axis_of(crs, index):
    name, direction, factor = c_char_p(), c_char_p(), c_double()
    get_axis(get_axes(crs), index, byref(name), None, byref(direction), byref(factor), None, None, None)
    return name.value.decode().lower(), direction.value.decode(), factor.value


def is_north_first(crs):
    (name, first, _), (_, second, _) = axis_of(crs, 0), axis_of(crs, 1)
    # Both axes of a polar system run along meridians, so only their names tell them apart.
    return name.startswith("northing") if first == second else (first, second) == ("north", "east")


def meridian_of(crs):
    angle, radians = c_double(), c_double()
    get_meridian_angle(get_meridian(crs), byref(angle), byref(radians), None)
    return math.degrees(angle.value * radians.value)


def figure_of(crs):
    major, flattening = c_double(), c_double()
    get_ellipsoid_size(get_ellipsoid(crs), byref(major), None, None, byref(flattening))
    meridian = f" pm={number(meridian_of(crs))}" if meridian_of(crs) else ""
    return f"a={number(major.value)} rf={number(flattening.value)}{meridian}"


def parameters_of(crs):
    text = as_proj_string(crs, 1, None)
    if not text:
        method = c_char_p()
        get_method(get_conversion(crs), byref(method), None, None)
        return "!" + method.value.decode()
    words = [word[1:] for word in text.decode().split()]
    # A spherical formula on an ellipsoidal datum keeps its own radius.
    sphere = [word for word in words if word.startswith("R=")]
    if "f=0" in words:
        sphere = ["R=" + figure_of(crs).split()[0][2:]]
    if "nadgrids=@null" in words:
        sphere = ["R=" + word[2:] for word in words if word.startswith("a=")]
    kept = [word for word in words if word not in IDLE and word.split("=")[0] not in OF_THE_DATUM]
    # PROJ's string leaves out these axes for all methods but Krovak.
    if (axis_of(crs, 0)[1], axis_of(crs, 1)[1]) == ("south", "west") and "axis=swu" not in kept:
        kept.append("axis=swu")
    degrees = math.degrees(axis_of(crs, 0)[2])
    if "proj=longlat" in kept and abs(degrees - 1) > 1e-9:
        kept.append(f"to_degree={number(degrees)}")
    return re.sub(r"-?\d+\.\d{9,}", lambda match: number(float(match[0])), " ".join(kept + sphere))


def helmert_of(pipeline, meridian):
    """The seven parameters, as position vector, and the offset that sum up a pipeline. None if it does more."""
    total, offset = [0.0] * 7, ""
    for step in pipeline.split("+step"):
        values = dict((word[1:].split("=") + [""])[:2] for word in step.split())
        # PROJ writes a rotation of longitudes as a prime meridian. The datum's own is in the table already.
        if values["proj"] == "longlat" and re.match(r"-?\d", values.get("pm", "")):
            rotation = float(values["pm"]) * (1 if "inv" in values else -1) - meridian
            if abs(rotation) > 1e-7:
                values = {"proj": "geogoffset", "dlon": 3600 * rotation}
        if values["proj"] in HARMLESS_STEPS:
            continue
        if values["proj"] == "geogoffset" and not offset and not any(total):
            sign = -1 if "inv" in values else 1
            offset = " " + ",".join(number(sign * float(values.get(key, 0)) / 3600, 8) for key in ("dlon", "dlat"))
            continue
        if values["proj"] not in ("helmert", "molobadekas"):
            return None
        x, y, z, rx, ry, rz, scale, px, py, pz = (
            float(values.get(key, 0)) for key in "x y z rx ry rz s px py pz".split()
        )
        if values.get("convention") == "coordinate_frame":
            rx, ry, rz = -rx, -ry, -rz
        # Turning and scaling about a pivot is the same about the Earth's centre, and a translation.
        arc, stretch = math.radians(1 / 3600), scale * 1e-6
        x -= stretch * px + arc * (ry * pz - rz * py)
        y -= stretch * py + arc * (rz * px - rx * pz)
        z -= stretch * pz + arc * (rx * py - ry * px)
        sign = -1 if "inv" in values else 1
        total = [before + sign * value for before, value in zip(total, (x, y, z, rx, ry, rz, scale))]
    return ",".join(number(value, 8) for value in (total if any(total[3:]) else total[:3])) + (offset if offset != " 0,0" else "")


def shifts_of(crs):
    found = create_operations(crs, WGS84, search)
    for operation in (list_get(found, index) for index in range(list_count(found) if found else 0)):
        pipeline = None if is_ballpark(operation) else as_proj_string(operation, 0, None)
        helmert = pipeline and helmert_of(pipeline.decode(), meridian_of(crs))
        if helmert:
            accuracy = get_accuracy(operation)
            yield f"{'~' * is_offshore(operation)}{number(accuracy if accuracy >= 0 else 9999)} {area_of(operation) or '-180,-90,180,90'} {helmert}"


def plain(name):
    """As `datumNamed` in core/crs/table.ts spells it."""
    return re.sub(r"[^a-z0-9+]", "", re.sub(r"^d_| ensemble$", "", name.lower()))


def select(query):
    return database.execute(query).fetchall()


def table_rows():
    rows = {}
    ours = "auth_name IN ('EPSG', 'ESRI')"
    geographic = f"FROM geodetic_crs WHERE {ours} AND type LIKE 'geographic%'"
    for code, base in select(
        f"""SELECT auth_name || ':' || code, auth_name || ':' || code {geographic} UNION ALL
            SELECT auth_name || ':' || code, geodetic_crs_auth_name || ':' || geodetic_crs_code
            FROM projected_crs WHERE {ours}"""
    ):
        crs, base = create(code.encode()), base or code
        if "datum:" + base not in rows:
            geodetic = get_geodetic(crs)
            rows["datum:" + base] = [figure_of(geodetic), *shifts_of(geodetic)]
        rows[code] = [base, "n" if is_north_first(crs) else "", area_of(crs), parameters_of(crs)]

    for code, horizontal in select(
        f"SELECT auth_name || ':' || code, horiz_crs_auth_name || ':' || horiz_crs_code FROM compound_crs WHERE {ours}"
    ):
        rows[code] = rows[horizontal]

    names = {}
    for datum, name in select(
        """SELECT auth_name || ':' || code, name FROM geodetic_datum UNION ALL
           SELECT auth_name || ':' || code, alt_name FROM alias_name WHERE table_name = 'geodetic_datum'"""
    ):
        names.setdefault(datum, []).append(name)
    for code, datum in select(
        f"""SELECT auth_name || ':' || code, datum_auth_name || ':' || datum_code {geographic}
            ORDER BY deprecated, auth_name, type, CAST(code AS INTEGER) NOT BETWEEN 4000 AND 4999, code"""
    ):
        for name in names.get(datum, []):
            rows.setdefault("name:" + plain(name), [code])

    versions = dict(select("SELECT key, value FROM metadata"))
    rows["#"] = [f"{source} {versions[source + '.VERSION']}" for source in ("EPSG", "ESRI", "PROJ")]
    return rows


assets = Path(__file__).parent.parent / "assets"
table = table_rows()
lines = sorted("\t".join([key, *columns]) + "\n" for key, columns in table.items())
(assets / "crs.tsv").write_text("".join(lines), encoding="ascii", errors="replace")
