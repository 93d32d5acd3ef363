"""Rasters: a 2,000 × 2,000 terrain within 2 GB, and a walk in Zion. Every answer is checked.

python benchmarks/terrain.py DATA [ROW ...]
"""

import math
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import rasterio
from rows import Figure, check, main, named
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from yardstick import apart, peak_memory, timed

import mosp

SIDE = 2000


def write_layers(data: Path, folder: Path) -> None:
    """Zion's layers, mirrored out to the full size."""

    def widened(name: str) -> np.ndarray:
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


def load_and_solve(files: list[Path], options: dict[str, bool]) -> tuple[float, float, int]:
    """The seconds of reading and of solving, and the peak memory before the answer is checked."""
    network, loading = timed(mosp.read, *files, **options)
    result = mosp.solve(network, mosp.WeightedSum((0, 0), (SIDE - 1, SIDE - 1)))
    peak = peak_memory()

    scales = zip(result.criteria, result.ideal, strict=True)
    lengths = sum(network.column(name) / best for name, best in scales) / len(result.criteria)
    least = dijkstra(csr_array((lengths, (network.tails, network.heads))), indices=0)[-1]
    check(math.isclose(result.objective, least, rel_tol=1e-8), result)
    return loading, result.seconds["total"], peak


def large(data: Path) -> Iterator[Figure]:
    cases = {
        "two integer layers, ESRI ASCII": (["passability.asc", "exposure.asc"], {}),
        "two float layers, GeoTIFF": (["passability.tif", "exposure.tif"], {}),
        "time, climb and distance": (["elevation.tif"], {"elevation": True}),
    }
    with tempfile.TemporaryDirectory() as folder:
        apart(write_layers, data, Path(folder))
        for case, (names, options) in cases.items():
            files = [Path(folder, name) for name in names]
            loading, solving, peak = apart(load_and_solve, files, options)
            yield Figure(f"{SIDE:,} × {SIDE:,}, {case}, peak memory", peak / 1e9, 2, "GB")
            yield Figure("Reading it", loading)
            yield Figure("WeightedSum on it", solving)


def walk(data: Path) -> Iterator[Figure]:
    """Time against climb, 6 km from the canyon's floor to the plateau west of it."""
    park = mosp.read(data / "terrain" / "zion_elevation.tif", elevation=True, neighbors=8)
    ends = mosp.Point(-112.957, 37.251), mosp.Point(-113.005, 37.290)
    front = mosp.solve(park, mosp.Pareto(*ends, criteria=["time", "climb"]))
    source, target = map(park.index_of, ends)
    is_open = np.isfinite(park.column("time"))
    for name, best in zip(front.criteria, front.costs.min(axis=0), strict=True):
        arcs = csr_array((park.column(name)[is_open], (park.tails[is_open], park.heads[is_open])))
        check(math.isclose(best, dijkstra(arcs, indices=source)[target], rel_tol=1e-6), name)
    yield Figure(
        f"A walk in Zion, the front of {len(front.paths):,} points", front.seconds["total"]
    )


if __name__ == "__main__":
    main(__doc__, named(large, walk))
