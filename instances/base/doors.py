"""The only ways up: methods that users expect on a type, whose work belongs to a higher row."""

from collections.abc import Callable
from pkgutil import resolve_name
from typing import Any

DOORS = {
    "Network.from_pandas": "instances.formats.exchange.frames:from_pandas",
    "Network.from_networkx": "instances.formats.exchange.graphs:from_networkx",
    "Network.from_scipy": "instances.formats.exchange.matrices:from_scipy",
    "Network.from_rasters": "instances.terrain.building:from_rasters",
    "Network.to_pandas": "instances.formats.exchange.frames:to_pandas",
    "Network.to_networkx": "instances.formats.exchange.graphs:to_networkx",
    "Network.edge": "instances.formats.exchange.graphs:edge_of",
    "Network.random_columns": "instances.lengths.column:columns_with_laws",
    "Network.write": "instances.formats.writing:write",
    "Result.to_dict": "mosp.display.plain:as_dict",
    "Result.to_pandas": "mosp.display.table:to_pandas",
    "Result.write": "mosp.display.writing:write",
    "Result.plot": "mosp.display.pictures.results:plot",
    "Result.__str__": "mosp.display.summary:as_text",
    "Result.__repr__": "mosp.display.summary:one_line",
    "Result._repr_html_": "mosp.display.summary:as_html",
    "StationTable.__repr__": "mosp.display.stations:as_text",
    "Distribution.plot": "mosp.display.pictures.distribution:draw_distribution",
    "ShortestLength.to_dict": "mosp.display.distribution:as_dict",
    "ShortestLength.__str__": "mosp.display.distribution:as_text",
    "CapacityFront.plot": "mosp.display.pictures.capacity_front:draw",
    "Ranking.plot": "mosp.display.pictures.ranking:draw_ranking",
    "Corners.plot": "mosp.display.pictures.corners:draw_corners",
    "Fronts.to_dict": "mosp.display.fronts.table:as_dict",
    "Fronts.to_pandas": "mosp.display.fronts.table:to_pandas",
    "Fronts.write": "mosp.display.fronts.writing:write",
    "Fronts.plot": "mosp.display.pictures.fronts:plot",
    "Fronts.__str__": "mosp.display.fronts.summary:as_text",
    "Fronts.__repr__": "mosp.display.fronts.summary:one_line",
    "Fronts._repr_html_": "mosp.display.fronts.summary:as_html",
    "Comparison.to_dict": "mosp.display.comparison:as_dict",
    "Comparison.to_pandas": "mosp.display.comparison:to_pandas",
    "Comparison.__repr__": "mosp.display.comparison:as_text",
    "Comparison._repr_html_": "mosp.display.comparison:as_html",
    "Study.report": "mosp.reports.study:write_report",
}


def door(method: str) -> Callable[..., Any]:
    """The function behind a method, whose module is imported on first use."""
    return resolve_name(DOORS[method])
