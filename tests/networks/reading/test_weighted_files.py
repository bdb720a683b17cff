"""Weights come through every form, and only when they are asked for."""

import io
import json

import networkx as nx
import numpy as np
import pytest
import scipy.io

from tests.networks.reading.advice import attempt, ways_out
from tests.networks.reading.test_round_trips import workbook, written

pytestmark = pytest.mark.filterwarnings("error")
CLUB = nx.relabel_nodes(nx.karate_club_graph(), lambda i: i + 1)
A = nx.to_numpy_array(CLUB) / 4
ROWS = [(u, v, w / 4) for u, v, w in CLUB.edges(data="weight")]


def saved(write, kind=nx.Graph, name="weight"):
    graph, data = kind(), io.BytesIO()
    graph.add_nodes_from(CLUB)
    graph.add_weighted_edges_from(ROWS, name)
    if graph.is_directed():
        graph.add_weighted_edges_from(((v, u, w) for u, v, w in ROWS), name)
    write(graph, data)
    return data.getvalue()


def as_json(graph, data):
    data.write(json.dumps(nx.node_link_data(graph, edges="links")).encode())


def as_matrix_market(graph, data):
    scipy.io.mmwrite(data, nx.to_scipy_sparse_array(graph))


FORMS = {
    "by name": (written([("to", "Hours", "from"), *((u, w, v) for u, v, w in ROWS)]), "hours"),
    "by position": (written([(w, u, v) for u, v, w in ROWS]), 0),
    "the only column": (written(ROWS, " "), True),
    "decimal commas": (written(ROWS, ";").replace(".", ","), 2),
    "halves": (written(2 * [(u, v, w / 2) for u, v, w in ROWS]), 2),
    "both ways": (written(ROWS + [(v, u, w) for u, v, w in ROWS]), 2),
    "xlsx": (workbook([("from", "to", "weight"), *ROWS]), "weight"),
    "matrix": (written(A.tolist()), True),
    "triangle": (written([["", *CLUB], *([u, *row] for u, row in zip(CLUB, np.triu(A)))]), True),
    "networkx": (saved(nx.write_edgelist), "weight"),
    "Matrix Market": (saved(as_matrix_market), True),
    "Pajek": (saved(nx.write_pajek), "weight"),
    **{
        f"{write.__name__} {kind.__name__}": (saved(write, kind, name), name)
        for write in (nx.write_gml, nx.write_graphml, nx.write_gexf, as_json)
        for kind, name in ((nx.Graph, "weight"), (nx.DiGraph, "hours"))
    },
}


@pytest.mark.parametrize("form", FORMS)
def test_weights_are_read(read, form):
    content, weight = FORMS[form]
    network = read(content, weight=weight)
    order = np.argsort(network.labels)
    assert np.array_equal(network.adjacency().toarray()[np.ix_(order, order)], A)
    plain = read(content)
    assert plain.weights is None and (plain.labels, plain.n_edges) == (network.labels, 78)


@pytest.mark.parametrize("bad", ["-1", "NaN", "inf", "1e999", "NA", "long"])
@pytest.mark.parametrize(
    "text",
    [
        "from,to,weight\na,b,1\nb,c,{}\nc,d,2\n",
        ",a,b,c,d\na,0,1,0,0\nb,1,0,{},0\nc,0,1,0,1\nd,0,0,1,0\n",
        "*Vertices 3\n*Edges\n1 2 {}\n",
    ],
    ids=["list", "matrix", "Pajek"],
)
def test_a_bad_weight_is_refused_with_its_line(read, text, bad):
    with pytest.raises(ValueError, match=f"line 3.*{bad}"):
        read(text.format(bad), weight="weight")


def test_a_weight_of_zero_or_one_said_to_be_missing_is_no_edge(read):
    text = "from,to,weight\na,b,0\nb,c,NA\nc,d,2\n"
    [way] = ways_out(attempt(read, text, weight="weight")[1])
    network = read(text, weight="weight", **way)
    assert (network.labels, network.strengths.tolist()) == (tuple("abcd"), [0, 0, 2, 2])


@pytest.mark.parametrize("form", ["by name", "matrix", "networkx", "write_gexf Graph"])
def test_a_weight_that_is_not_there_is_refused(read, form):
    with pytest.raises(ValueError, match="weight"):
        read(FORMS[form][0], weight="minutes")


def test_gml_weights_in_igraphs_notation_and_listed_both_ways(read):
    edges = "edge [ source 0 target 1 weight 2e-05 ] edge [ source 1 target 0 weight 2e-05 ]"
    network = read(f"graph [ directed 0 node [ id 0 ] node [ id 1 ] {edges} ]", weight="weight")
    assert network.edge_weights().tolist() == [2e-5]


def test_a_comma_that_may_mark_thousands_is_questioned(read):
    with pytest.warns(UserWarning, match="1,250 was read as 1.25"):
        read('from,to,weight\na,b,"1,250"\nb,c,40\n', weight="weight")
