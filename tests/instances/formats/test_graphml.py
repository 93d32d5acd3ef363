import networkx as nx
import pytest

import mosp

pytestmark = pytest.mark.filterwarnings("error::mosp.MospWarning")

KEYS = '<key id="w" for="edge" attr.name="km" attr.type="double"><default>1</default></key>'


def graphml(body, direction="directed", keys=KEYS):
    return f'<graphml>{keys}\n<graph edgedefault="{direction}">\n{body}</graph></graphml>'


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_what_networkx_writes_is_read(tmp_path, arcs, kind):
    graph = kind([("a", "b", {"km": 2, "name": "x"}), ("b", "c", {"km": 0.5, "open": True})])
    graph.add_node("alone")
    nx.write_graphml(graph, tmp_path / "g.graphml")
    network = mosp.read(tmp_path / "g.graphml")
    assert arcs(network)[:2] == [("a", "b", 2, "x", None), ("b", "c", 0.5, None, True)]
    assert (network.num_nodes, network.undirected) == (4, not graph.is_directed())


def test_another_tools_file_has_no_default_criteria(load):
    with pytest.raises(mosp.InputError, match=r"name the criteria\. Choose from: km, hops"):
        load(graphml('<edge source="1" target="2"/>')).default_criteria()


def test_defaults_mixed_directions_and_nested_graphs_are_honoured(load, arcs):
    body = """<node id="g"><graph edgedefault="undirected"><edge source="a" target="b"/></graph>
    </node><edge source="b" target="c"><data key="w">5</data></edge>"""
    assert arcs(load(graphml(body))) == [("a", "b", 1), ("b", "c", 5), ("b", "a", 1)]


def test_a_declared_encoding_is_used(load):
    text = '\n<?xml version="1.0" encoding="Shift_JIS"?>' + graphml('<node id="東京"/>')
    assert list(load(text.encode("shift_jis")).nodes) == ["東京"]


def test_a_bad_cost_names_its_line(load):
    network = load(graphml('\n<edge source="1" target="2"><data key="w">far</data></edge>'))
    with pytest.raises(mosp.InputError, match=r'line 4, arc 0 .*"km" is "far"'):
        network.costs("km")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (graphml('<edge source="1" target="2"/>')[:-12], "line 3: the XML is damaged or cut"),
        (graphml('<edge source="1"/>'), "line 3.*source and target"),
        (graphml("<hyperedge/>"), "hyperedge"),
        (graphml("</graph><graph>"), "second graph"),
        (graphml('<node id="1"><data key="q">1</data></node>'), 'declares "q"'),
        ('<?xml version="1.0"?><gexf/>', 'root "gexf"'),
        (graphml("<a>" * 2000), "nest over 1000 deep"),
        ('<!DOCTYPE g [<!ENTITY e SYSTEM "other.txt">]>' + graphml("&e;"), "entities"),
        ('<!DOCTYPE g [<!ATTLIST node id CDATA "x">]>' + graphml("<node/>"), "defaults"),
    ],
)
def test_a_broken_file_is_refused(load, text, message):
    with pytest.raises(mosp.InputError, match=message):
        load(text)


def test_an_osmnx_file_gives_its_known_front(data):
    streets = mosp.read(data / "streets" / "piedmont.graphml")
    front = mosp.solve(streets, mosp.Pareto(53017091, 53142908, criteria=["length", "hops"]))
    expected = [[3004.311, 29], [3035.696, 28], [3100.906, 27], [3115.248, 25], [3142.778, 24]]
    assert front.costs.tolist() == expected
    assert streets.edge(0) == (53017091, 53064327, 0)
    assert streets.geometry.xy[0].tolist() == [-122.2476037, 37.8262501]
