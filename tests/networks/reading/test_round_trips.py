"""Write a random graph in each form, as the usual programs do, and read it back."""

import bz2
import csv
import gzip
import io
import itertools
import lzma
import random
import tarfile
import zipfile

import networkx as nx
import numpy as np
import openpyxl
import pytest
import scipy.io

# Some files name a node NA, have a weight of 0 or are not UTF-8. No other doubt is called for.
pytestmark = pytest.mark.filterwarnings(
    "error", "ignore:.*(as a name|not UTF-8|weight 0|different nodes)"
)
SEEDS = range(8)
GIVEN = ["Zoë", "José", "Ann", "Søren", "Mary Jo", "O'Neil", "Renée", "Björn"]
FAMILY = ["Lee", "Müller", "de la Cruz", "García", "Smith, Jr", "Ng", "Brontë", "Roy"]
NAMES = {
    "from 0": lambda n, rng: list(range(n)),
    "from 1": lambda n, rng: list(range(1, n + 1)),
    "badges": lambda n, rng: rng.sample(range(1100, 1900), n),
    "codes": lambda n, rng: ["NA", "007", "7", "null", *(f"P{i:02}" for i in range(n - 4))],
    "people": lambda n, rng: rng.sample([f"{a} {b}" for a in GIVEN for b in FAMILY], n),
}


def graphs(names):
    """Yield connected graphs, from trees to dense ones, each with a source of randomness."""
    for seed in SEEDS:
        rng = random.Random(f"{names} {seed}")
        n = rng.randint(12, 60)
        g = nx.gnp_random_graph(n, rng.choice([0, 0.05, 0.2, 0.6]), seed=seed)
        g.add_edges_from((i, rng.randrange(i)) for i in range(1, n))
        yield nx.relabel_nodes(g, dict(enumerate(NAMES[names](n, rng)))), rng


def listed(g, rng):
    """Return the edges as files list them: some repeated, some both ways, and a self-loop."""
    edges = list(g.edges)
    if rng.random() < 0.5:
        return edges
    edges += rng.sample(edges, 3) + [(v, u) for u, v in rng.sample(edges, 5)]
    edges.append((edges[0][0],) * 2)
    rng.shuffle(edges)
    return edges


def written(rows, separator=",", **style):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator="\n", **style).writerows(rows)
    return text.getvalue()


def workbook(rows):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(data)
    return data.getvalue()


def assert_same(network, g):
    assert set(network.labels) == set(g)
    assert set(map(frozenset, network.to_networkx().edges)) == set(map(frozenset, g.edges))


@pytest.mark.parametrize("names", NAMES)
@pytest.mark.parametrize("separator", " \t,;")
def test_edge_lists(read, names, separator):
    headers = [None, ["source", "target", "weight"], ["Person1", "Person2", "Minutes"]]
    weights = [None, lambda rng: rng.randint(1, 9), lambda rng: round(rng.random(), 3)]
    for g, rng in graphs(names):
        for header, weight in itertools.product(headers, weights):
            rows = [[*edge, weight(rng)] if weight else edge for edge in listed(g, rng)]
            text = written([header[: len(rows[0])], *rows] if header else rows, separator)
            comment = rng.choice(["", "# Contacts, by day\n", "% made up\n% 2 days\n"])
            assert_same(read(comment + text), g)


@pytest.mark.parametrize("names", ["from 0", "from 1", "badges", "codes"])
@pytest.mark.parametrize("start", [20, 31_220, 1_353_303_380])
def test_contact_lists(read, names, start):
    for g, rng in graphs(names):
        contacts = list(g.edges) + rng.choices(list(g.edges), k=100)
        rng.shuffle(contacts)
        times = itertools.accumulate((rng.choice([0, 20, 20, 60]) for _ in contacts), initial=start)
        group = {node: rng.choice(["1A", "2B", "Teachers"]) for node in g}
        rows = [[t, i, j, group[i], group[j]] for t, (i, j) in zip(times, contacts)]
        for header, width in itertools.product([[], [["t", "i", "j", "Ci", "Cj"]]], [3, 5]):
            assert_same(read(written([r[:width] for r in header + rows], rng.choice(" \t,"))), g)


@pytest.mark.parametrize("names", NAMES)
@pytest.mark.parametrize("labels", ["both", "no corner", "above", "beside", "none"])
def test_matrices(read, names, labels):
    for g, rng in graphs(names):
        A = nx.to_numpy_array(g, dtype=int)
        weights = np.random.default_rng(1).integers(1, 9, A.shape)
        rows = rng.choice([A, np.triu(A), A * (weights + weights.T), A / 2]).tolist()
        if labels in ("both", "no corner", "beside"):
            rows = [[name, *row] for name, row in zip(g, rows)]
        if labels in ("both", "no corner", "above"):
            rows = [[""] * (labels == "both") + list(g), *rows]
        expected = nx.convert_node_labels_to_integers(g) if labels == "none" else g
        assert_same(
            read(written(rows, rng.choice(" \t,;"), quoting=csv.QUOTE_NONNUMERIC)), expected
        )


@pytest.mark.parametrize("names", NAMES)
@pytest.mark.parametrize("write", [nx.write_pajek, nx.write_gml, nx.write_graphml, nx.write_gexf])
def test_graph_formats(read, names, write):
    for g, rng in graphs(names):
        g.add_node(5000 if isinstance(next(iter(g)), int) else "hermit")
        saved = rng.choice([nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])()
        saved.add_nodes_from(g)
        saved.add_edges_from(listed(g, rng), weight=2.5)
        data = io.BytesIO()
        write(saved, data)
        assert_same(read(data.getvalue()), g)


@pytest.mark.parametrize("symmetry", ["general", "symmetric"])
def test_matrix_market(read, symmetry):
    for g, rng in graphs("from 1"):
        A = nx.to_scipy_sparse_array(g) + scipy.sparse.eye_array(len(g))
        data = io.BytesIO()
        scipy.io.mmwrite(data, rng.choice([A, A.toarray()]), symmetry=symmetry)
        assert_same(read(data.getvalue()), g)


@pytest.mark.parametrize("names", NAMES)
def test_workbooks(read, names):
    for g, rng in itertools.islice(graphs(names), 2):
        edges = listed(g, rng)
        matrix = [[name, *row] for name, row in zip(g, nx.to_numpy_array(g).tolist())]
        for rows in edges, [["Our class"], [], ["From", "To"], *edges], [[None, *g], *matrix]:
            assert_same(read(workbook(rows)), g)


def zipped(data):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("study/README.txt", "Who met whom.")
        archive.writestr("study/contacts", data)
        archive.writestr("__MACOSX/study/._contacts", b"\0\5")
    return buffer.getvalue()


def tarred(data):
    buffer, member = io.BytesIO(), tarfile.TarInfo("study/contacts")
    member.size = len(data)
    with tarfile.open(fileobj=buffer, mode="w:gz") as archive:
        archive.addfile(member, io.BytesIO(data))
    return buffer.getvalue()


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress, zipped, tarred])
def test_compression(read, pack):
    g, _ = next(graphs("people"))
    for data in (
        written(g.edges).encode(),
        workbook(g.edges),
        "".join(nx.generate_graphml(g)).encode(),
    ):
        assert_same(read(pack(data)), g)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_untidy_tables_give_the_clean_network(read, encoding, ending):
    for g, rng in graphs("people"):
        case = rng.choice([str.lower, str.upper, str.title])
        edges = [[case("source"), case("target"), case("weight")], *([*e, 1] for e in g.edges)]
        matrix = [[name, *row] for name, row in zip(g, nx.to_numpy_array(g, dtype=int).tolist())]
        for rows in edges, [["", *map(case, g)], *matrix]:
            separator = rng.choice(" \t,;")
            for _ in range(3):
                rows.insert(rng.randint(0, len(rows)), rng.choice([[], ["", "", ""]]))
            title = rng.choice(["", "Contacts\n", "Who met whom in class 4, spring 2024\n\n"])
            text = title + written(rows, separator)
            assert_same(read(text.replace("\n", ending).encode(encoding)), g)
