"""Rasters: a 2,000 × 2,000 terrain within 2 GB, the Zion grid's answers, and a walk in Zion.

Usage: python benchmarks/terrain.py DATA [large | zion | walk]...
"""

import math
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import rasterio
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from yardstick import peak_memory, yardstick

import mosp

SIDE = 2000
MOST_BYTES = 2e9


def apart(function, *arguments):
    """Call `function` in a new process, whose peak memory is its own."""
    with ProcessPoolExecutor(1, mp_context=get_context("forkserver")) as pool:
        return pool.submit(function, *arguments).result()


def write_layers(data, folder):
    """Zion's layers, mirrored out to the full size."""

    def widened(name):
        with rasterio.open(data / "terrain" / name) as raster:
            cells = raster.read(1)
        return np.pad(cells, [(0, SIDE - length) for length in cells.shape], mode="reflect")

    header = f"ncols {SIDE}\nnrows {SIDE}\nxllcorner 0\nyllcorner 0\ncellsize 90"
    layers = {name: widened(f"zion_{name}.asc") for name in ("passability", "exposure")}
    for name, cells in layers.items():
        np.savetxt(folder / f"{name}.asc", cells, fmt="%d", header=header, comments="")
    layers = {name: np.sqrt(cells) for name, cells in layers.items()}
    layers["elevation"] = widened("zion_elevation.tif")
    # In degrees, distances are no whole numbers, which takes the most memory.
    place = {"crs": "EPSG:4326", "transform": rasterio.Affine(1 / 1200, 0, -114, 0, -1 / 1200, 38)}
    shape = {"width": SIDE, "height": SIDE, "count": 1, "dtype": "float32"}
    for name, cells in layers.items():
        with rasterio.open(folder / f"{name}.tif", "w", **place, **shape) as tiff:
            tiff.write(cells.astype("float32"), 1)


def load_and_solve(files, options):
    start = time.perf_counter()
    network = mosp.read(*files, **options)
    loading = time.perf_counter() - start
    result = mosp.solve(network, mosp.WeightedSum((0, 0), (SIDE - 1, SIDE - 1)))
    peak = peak_memory()

    scales = zip(result.criteria, result.ideal, strict=True)
    lengths = sum(network.column(name) / best for name, best in scales) / len(result.criteria)
    least = dijkstra(csr_array((lengths, (network.tails, network.heads))), indices=0)[-1]
    assert math.isclose(result.objective, least, rel_tol=1e-8), (result.objective, least)
    return loading, result.seconds["total"], peak


def large(data, unit):
    cases = {
        "two integer layers, ESRI ASCII": (["passability.asc", "exposure.asc"], {}),
        "two float layers, GeoTIFF": (["passability.tif", "exposure.tif"], {}),
        "time, climb and distance": (["elevation.tif"], {"elevation": True}),
    }
    peaks = []
    with tempfile.TemporaryDirectory() as folder:
        apart(write_layers, data, Path(folder))
        for case, (names, options) in cases.items():
            files = [Path(folder, name) for name in names]
            loading, solving, peak = apart(load_and_solve, files, options)
            peaks.append(peak)
            print(
                f"{SIDE} × {SIDE}, {case}: read in {loading / unit:.0f} yardsticks, "
                f"solved in {solving / unit:.0f}, peak {peak / 1e9:.2f} GB"
            )
    assert max(peaks) < MOST_BYTES, "over 2 GB"


def zion(data, unit):
    files = [data / "terrain" / f"zion_{name}.asc" for name in ("passability", "exposure")]
    grid = mosp.read(*files, names=["passability", "exposure"])
    ends = {"source": (0, 0), "target": (49, 199)}
    asked = {**ends, "criteria": ["passability", "exposure", "hops"]}

    def within(factor):
        limits = {"exposure": factor, "hops": factor}
        return mosp.Constrained(**ends, minimize="passability", limits=limits, relative=True)

    answers = {
        "weighted sum": (mosp.WeightedSum(**asked), 1.4344471576, [[6762, 4941, 274]]),
        "compromise, p=1": (mosp.Compromise(**asked), 1.3033414728, [[6762, 4941, 274]]),
        "p=2": (mosp.Compromise(**asked, p=2), 0.8395703870, [[7082, 4572, 296]]),
        "p=inf": (mosp.Compromise(**asked, p=math.inf), 0.5919354839, [[6909, 4794, 296]]),
        "largest deviation": (mosp.MinMaxDeviation(**asked), 0.3718338399, [[6909, 4794, 296]]),
        "within 1.25": (within(1.25), 8435, [[8435, 3765, 310]]),
        "within 1.5": (within(1.5), 7143, [[7143, 4518, 298]]),
        "within 1.1": (within(1.1), None, []),
    }
    for name, (problem, objective, costs) in answers.items():
        result = mosp.solve(grid, problem)
        assert result.costs.tolist() == costs, result
        assert (result.objective and round(result.objective, 10)) == objective, result
        print(f"Zion grid, {name}: {result.seconds['total'] / unit:.2f} yardsticks")
    for problem, size in ((mosp.Pareto(**ends), 2913), (mosp.Pareto(**asked), 32349)):
        front = mosp.solve(grid, problem)
        assert len(front.paths) == size, front
        print(f"Zion grid, front of {size:,}: {front.seconds['total'] / unit:.1f} yardsticks")


def walk(data, unit):
    """Time against climb, 6 km from the canyon's floor to the plateau west of it."""
    park = mosp.read(data / "terrain" / "zion_elevation.tif", elevation=True, neighbors=8)
    ends = mosp.Point(-112.957, 37.251), mosp.Point(-113.005, 37.290)
    front = mosp.solve(park, mosp.Pareto(*ends, criteria=["time", "climb"]))
    source, target = map(park.index_of, ends)
    is_open = np.isfinite(park.column("time"))
    for name, best in zip(front.criteria, front.costs.min(axis=0), strict=True):
        arcs = csr_array((park.column(name)[is_open], (park.tails[is_open], park.heads[is_open])))
        assert math.isclose(best, dijkstra(arcs, indices=source)[target], rel_tol=1e-6), name
    seconds = front.seconds["total"]
    print(f"Zion walk, front of {len(front.paths):,}: {seconds / unit:.1f} yardsticks")


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    data, parts = Path(sys.argv[1]), {"large": large, "zion": zion, "walk": walk}
    unit = yardstick(data)
    print(f"yardstick: {unit * 1000:.0f} ms")
    for part in sys.argv[2:] or parts:
        parts[part](data, unit)
