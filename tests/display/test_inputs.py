"""Tables and drawings of pandas objects, dicts, sets and weighted networks."""

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pandas as pd
import pytest

from epilib import Estimate, Network, display

COLUMNS = {"id": [100_001, 7], "R0": [1.5, 2.25]}
FRAME = pd.DataFrame(COLUMNS)
NAMED = FRAME.set_axis(["flu", "cold"])
BODY = [["100001", "1.5"], ["7", "2.25"]]
SWAPPED = [["R0", "id"], ["1.5", "100001"], ["2.25", "7"]]
LABELLED = [["flu", *BODY[0]], ["cold", *BODY[1]]]
RECORDS = [{"id": 100_001, "R0": 1.5}, {"R0": 2.25, "id": 7}]
ROUGH = Estimate(1, 0.5)
TABLES = {
    "frame": (FRAME, None, [["id", "R0"], *BODY]),
    "its own columns": (FRAME, FRAME.columns, [["id", "R0"], *BODY]),
    "renamed": (FRAME, ["a", "b"], [["a", "b"], *BODY]),
    "reordered": (FRAME, ["R0", "id"], SWAPPED),
    "one column": (FRAME, "R0", [["R0"], ["1.5"], ["2.25"]]),
    "index": (NAMED, None, [["", "id", "R0"], *LABELLED]),
    "index with a header": (NAMED, ["a", "b", "c"], [["a", "b", "c"], *LABELLED]),
    "named index": (FRAME.set_index("id"), None, [["id", "R0"], *BODY]),
    "named index picked": (FRAME.set_index("id"), ["R0", "id"], SWAPPED),
    "two levels": (
        FRAME.assign(n=3).set_index(["id", "R0"]),
        None,
        [["id", "R0", "n"], *([*row, "3"] for row in BODY)],
    ),
    "numbered columns": (pd.DataFrame([[5, 6]]), None, [["0", "1"], ["5", "6"]]),
    "series": (FRAME.set_index("id")["R0"], None, [["id", "R0"], *BODY]),
    "series of rows": (pd.Series([(1, 2)]), ["a", "b"], [["a", "b"], ["1", "2"]]),
    "series as rows": ([pd.Series(r, dtype=object) for r in RECORDS], ["R0", "id"], SWAPPED),
    "dict of columns": (COLUMNS, None, [["id", "R0"], *BODY]),
    "dict": ({"ab": ROUGH}, ["k", "v"], [["k", "v"], ["ab", ROUGH]]),
    "records": (RECORDS, None, [["id", "R0"], *BODY]),
    "records reordered": (iter(RECORDS), ["R0", "id"], SWAPPED),
    "strings": (["flu", "cold"], "name", [["name"], ["flu"], ["cold"]]),
    "edges": (nx.path_graph("ab").edges, ["u", "v"], [["u", "v"], ["a", "b"]]),
    "nothing": ([], ["a"], [["a"]]),
}


@pytest.mark.parametrize("kind", TABLES)
def test_a_table_is_that_of_the_plain_rows(kind):
    rows, headers, expected = TABLES[kind]
    assert display.table(rows, headers) == display.table(expected[1:], expected[0])


@pytest.mark.parametrize(
    ("rows", "headers", "words"),
    [
        (["ab", "cd"], ["x", "y"], "has 1 entries"),
        ([[1, 2]], "xy", "has 2 entries"),
        ([{1, 2}], ["x", "y"], "row is a set"),
        ([[1, 2]], {"x", "y"}, "headers is a set"),
        ([[1, 2], {"x": 1, "y": 2}], ["x", "y"], "row is a dict"),
        ([[1, 2]], None, "headers is missing"),
        ({"flu": [1, 2], "cold": [3, 4]}, ["low", "high"], "rows or columns"),
        (FRAME, ["x"], "does not fit"),
    ],
)
def test_a_table_that_could_be_misread_is_refused(rows, headers, words):
    with pytest.raises((TypeError, ValueError), match=words):
        display.table(rows, headers)


def test_a_control_puts_a_set_in_order():
    assert display.Slider({8, 1, 10.5}).values == (1, 8, 10.5)
    assert display.Choice(set("fedcba")).values == tuple("abcdef")


def drawing(graph, **options):
    """Return the edges and the nodes, as matplotlib holds them."""
    figure, ax = plt.subplots()
    plt.close(figure)
    display.draw_network(graph, ax, **options)
    return ax.collections[0], ax.collections[-1]


@pytest.mark.parametrize("labels", ["cab", [3, 1, 2], [(1, 1), (0, 0), (0, 1)]], ids=str)
@pytest.mark.parametrize("as_pandas", [False, True])
def test_values_by_label_go_to_their_nodes(labels, as_pandas):
    graph, points = nx.path_graph(labels), [[0, 1], [1, 0], [-1, 0]]
    listed = {"positions": points, "colours": ["red", "lime", "blue"], "size": [10, 20, 30]}
    given = {name: dict(sorted(zip(labels, values))) for name, values in listed.items()}
    if as_pandas:
        given = {name: pd.Series(values) for name, values in given.items()}
        given["positions"] = given["positions"].apply(pd.Series)
    _, nodes = drawing(graph, **given)
    assert nodes.get_offsets().tolist() == points and nodes.get_sizes().tolist() == [10, 20, 30]
    assert nodes.get_facecolors()[:, :3].tolist() == np.eye(3).tolist()
    sketches = [display.sketch(graph, [], positions=p) for p in (given["positions"], points)]
    assert sketches[0] == sketches[1]


def test_numbered_rows_that_could_be_labels_keep_their_order_with_a_warning():
    with pytest.warns(UserWarning, match="give a dict"):
        _, nodes = drawing(nx.path_graph([2, 0, 1]), size=pd.Series([10, 20, 30]))
    assert nodes.get_sizes().tolist() == [10, 20, 30]


def test_networkx_layouts_and_degrees_and_numbered_rows():
    graph = nx.path_graph("abc")
    places = nx.circular_layout("dcba")
    _, nodes = drawing(graph, positions=places, size=graph.degree, colours=pd.Series([4, 5, 6]))
    assert np.array_equal(nodes.get_offsets(), [places[node] for node in "abc"])
    assert nodes.get_sizes().tolist() == [1, 2, 1] and nodes.get_array().tolist() == [4, 5, 6]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"positions": {"a": (0, 0)}}, "positions has nothing for the node 'b'"),
        ({"size": pd.Series({"a": 1, "c": 2})}, "size has nothing for the node 'b'"),
        ({"size": pd.Series([1, 2, 3], list("aba"))}, "twice"),
        ({"colours": {"red", "blue"}}, "no order"),
    ],
)
def test_values_that_fit_no_node_are_refused(options, words):
    with pytest.raises((TypeError, ValueError), match=words):
        drawing(nx.path_graph("ab"), **options)


def square(weights):
    return Network.from_edges([(0, 1), (0, 3), (1, 2), (2, 3)], weights=weights)


def test_heavy_edges_are_shorter_and_wider_in_any_unit():
    weights = np.array([4, 1, 1, 4])
    xy = display.layout(square(weights))
    assert np.linalg.norm(xy[0] - xy[1]) < 0.8 * np.linalg.norm(xy[1] - xy[2])
    assert np.array_equal(display.layout(square(1024 * weights)), xy)
    for unit in (1, 1000):
        edges, _ = drawing(square(unit * weights))
        assert edges.get_linewidths() == pytest.approx(1.5 * weights / weights.mean())
    with pytest.raises(ValueError, match="unweighted"):
        display.sketch(square(weights), [])


def test_a_networkx_graph_is_drawn_without_its_weights():
    graph = nx.karate_club_graph()
    seed = int(np.random.default_rng(0).integers(2**32))
    plain = nx.spring_layout(graph, weight=None, seed=seed)
    edges, nodes = drawing(graph)
    assert np.array_equal(nodes.get_offsets(), list(plain.values()))
    assert set(edges.get_linewidths()) == {0.6}
