"""Answers sweep_test.go's questions with PROJ: one JSON object a line, in and out."""
import json
import math
import sys
import warnings

from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError
from pyproj.transformer import TransformerGroup

warnings.simplefilter("ignore")
shifts: dict[int, list[Transformer]] = {}


def shift_of(base: int, name: str, lon: float, lat: float) -> tuple[list[float], float] | None:
    """Where PROJ puts a place in WGS 84, and how well: by the named operation, or else by its best that holds there."""
    if base not in shifts:
        shifts[base] = [t for t in TransformerGroup(base, 4326, always_xy=True).transformers if t.accuracy >= 0]
    named = [t for t in shifts[base] if all(part in t.description for part in name.split(" + "))]
    for transformer in named or shifts[base]:
        west, south, east, north = transformer.area_of_use.bounds
        to = transformer.transform(lon, lat)
        if math.isfinite(to[0]) and (named or south <= to[1] <= north and (to[0] - west) % 360 <= (east - west) % 360.001):
            return list(to), 0 if named else transformer.accuracy
    return None


def answer(question: dict) -> dict:
    try:
        crs = CRS(question["Code"])  # fails for a code that is newer than PROJ's database
        forward = Transformer.from_crs(crs.geodetic_crs, crs, always_xy=True)
        reply = {"Projected": [forward.transform(*p) for p in question["Places"]]}
    except ProjError:
        return {}
    if shift := question["Shift"] and shift_of(question["Base"], question["Shift"], *question["Places"][0]):
        reply["Shifted"], reply["Accuracy"] = shift
    # Our own descriptions must give PROJ the same system, by their content and not by their code.
    described = json.loads(question["PROJJSON"])
    del described["id"]
    reply["Described"] = [
        Transformer.from_crs(ours.geodetic_crs, ours, always_xy=True).transform(*question["Places"][0])
        for ours in (CRS.from_json_dict(described), CRS(question["WKT"].rsplit(",AUTHORITY", 1)[0] + "]"))
    ]
    reply["Dialects"] = {name: text for name in ("WKT1_GDAL", "WKT1_ESRI", "WKT2_2019") if (text := wkt_of(crs, name))}
    return reply


def wkt_of(crs: CRS, dialect: str) -> str | None:
    try:
        return crs.to_wkt(dialect)
    except ProjError:
        return None


for line in sys.stdin:
    print(json.dumps(answer(json.loads(line))))
