"""Converts a JSON list of points with PROJ: convert.py SOURCE TARGET, or convert.py PIPELINE ''."""
import json
import sys

from pyproj import Transformer

source, target = sys.argv[1:]
transformer = Transformer.from_crs(source, target, always_xy=True) if target else Transformer.from_pipeline(source)
json.dump([dict(zip("XY", transformer.transform(p["X"], p["Y"]))) for p in json.load(sys.stdin)], sys.stdout)
