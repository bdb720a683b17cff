"""Awkward kinds of file, each in many spellings, and what happens when the advice is followed."""

import csv
import io
import itertools
import json
import random
import warnings
from pathlib import Path

import networkx as nx
import openpyxl
import pandas as pd
import pytest

from tests.networks.reading.advice import attempt, ways_out
from tests.networks.reading.test_round_trips import assert_same, workbook, written

QUIRKS = Path(__file__).with_name("quirks")
EXPECTED = list(csv.DictReader(io.StringIO((QUIRKS / "expected.tsv").read_text()), delimiter="\t"))
CLUB = nx.karate_club_graph()
IDS = {
    "from 0": lambda i: i,
    "badges": lambda i: 1100 + 7 * i,
    "codes": lambda i: f"P{i:02}",
    "hashes": lambda i: f"#{i + 40}",
    "names": lambda i: f"{('Ada', 'Ben', 'Cy', 'Di', 'Ed', 'Flo')[i % 6]} {'LRNVKA'[i // 6]}ee",
}
each_spelling = pytest.mark.parametrize(
    ("ids", "separator"), list(itertools.product(IDS, ",;\t")), ids=repr
)


def size(network):
    return network and (network.n_nodes, network.n_edges)


def named(graph, ids):
    return nx.relabel_nodes(graph, IDS[ids])


def reordered(rows, seed):
    order = random.Random(repr(seed)).sample(range(len(rows[0])), len(rows[0]))
    return [[row[j] for j in order] for row in rows]


@pytest.mark.parametrize("row", EXPECTED, ids=lambda row: row["file"])
def test_a_quirk_is_read_or_the_advice_works(read, row):
    content, right = (QUIRKS / row["file"]).read_bytes(), (int(row["nodes"]), int(row["edges"]))
    network, message = attempt(read, content)
    if row["must"] == "reads" or size(network) == right:
        assert (size(network), message) == (right, "")
        return
    assert network is None or row["must"] == "says so"
    # Where both readings are offered, the other must be the one that it says it is.
    other = {"sentinel.csv": [(8, 8)], "zeroflag.txt": [(6, 10)]}
    found = [size(attempt(read, content, **way)[0]) for way in ways_out(message)]
    assert sorted(found) == sorted([right, *other.get(row["file"], [])])


@pytest.mark.parametrize("name", ["sentinel.csv", "zeroflag.txt"])
def test_a_doubt_can_be_made_an_error_and_either_answer_ends_it(read, name):
    content = (QUIRKS / name).read_bytes()
    with warnings.catch_warnings(action="error"):
        with pytest.raises(UserWarning) as doubt:
            read(content)
        assert len([read(content, **way) for way in ways_out(str(doubt.value))]) == 2


@each_spelling
@pytest.mark.parametrize("answers", [(0, 1), ("FALSE", "TRUE"), ("no", "yes"), ("", 1), (0, 4)])
def test_a_survey_of_every_pair(read, ids, separator, answers):
    g = named(CLUB.subgraph(range(12)), ids)
    for pairs in itertools.product(g, g), itertools.combinations(g, 2):
        rows = [["ego", "alter", "Lunch"], *([u, v, answers[g.has_edge(u, v)]] for u, v in pairs)]
        assert_same(read(written(reordered(rows, answers), separator)), g)


def test_a_survey_of_two_questions_asks_which(read):
    rows = [[u, v, int(u + 1 == v), int(u == 0)] for u, v in itertools.combinations(range(6), 2)]
    text = written([["i", "j", "lunch", "advice"], *rows])
    ways = ways_out(attempt(read, text)[1])
    assert [read(text, **way).degrees.max() for way in ways] == [2, 5]


def test_a_survey_whose_answers_are_not_understood_is_pointed_out(read):
    rows = [[u, v, "AB"[u % 2]] for u, v in itertools.combinations(range(6), 2)]
    with pytest.warns(UserWarning, match="Every pair is listed"):
        read(written([["i", "j", "answer"], *rows]))


@each_spelling
@pytest.mark.parametrize("nobody", ["", "NA", "unknown"])
@pytest.mark.parametrize("headings", [("case_id", "infector"), ("Patient", "Infected by")])
def test_a_line_list(read, ids, separator, nobody, headings):
    name, rng = IDS[ids], random.Random(1)
    infectors = {i: rng.randrange(i) if i % 5 else None for i in range(30)}
    g = nx.Graph((name(i), name(j)) for i, j in infectors.items() if j is not None)
    g.add_nodes_from(map(name, infectors))
    rows = [[headings[0], "generation", "onset", "age", headings[1]]]
    for i, j in infectors.items():
        rows.append(
            [name(i), i // 9, f"2014-05-{i + 1:02}", 3 * i, nobody if j is None else name(j)]
        )
    network, doubt = attempt(read, written(reordered(rows, (ids, separator)), separator))
    assert_same(network, g)
    assert bool(doubt) == (nobody != "" and ids not in ("from 0", "badges"))


def test_r_tells_namibia_from_nobody(read):
    network = read('"from","to"\n"NA","ZA"\nNA,"BW"\n"ZA","BW"\nNA,"AO"\n')
    assert (network.labels, network.n_edges) == (("NA", "ZA", "BW", "AO"), 2)


def test_an_unquoted_na_among_words_is_kept_and_questioned(read):
    text = "from,to\nNA,Ann\nAnn,Bob\nNA,Cyril\n"
    network, doubt = attempt(read, text)
    assert size(network) == (4, 3) and "'NA' on line 2" in doubt
    assert [size(read(text, **way)) for way in ways_out(doubt)] == [(3, 1), (4, 3)]


def test_pandas_writes_a_column_with_gaps_as_floats(read):
    frame = pd.DataFrame({"from": [None, 1, 1, -1], "to": [1, 2, 3, 4]})
    network = read(frame.to_csv(index=False), missing=-1)
    assert (network.labels, network.n_edges) == ((1, 2, 3, 4), 2)


@pytest.mark.parametrize("code", [-1, -99, 9999, "outside"])
def test_a_code_for_nobody_is_questioned(read, code):
    text = written([["a", "b"], *CLUB.edges, [3, code], [9, code]])
    doubt = attempt(read, text)[1]
    assert f"'{code}' on line 80" in doubt
    assert_same(read(text, **ways_out(doubt)[0]), CLUB)


@pytest.mark.parametrize(
    "text", ["from,to\nAnn,Bob\nBob,", "from,to\nAnn,Bob\n,Cy\n,Di\nBob,Cy\n,Ed\n"]
)
def test_blanks_that_may_be_a_cut_or_merged_cells_are_questioned(read, text):
    assert ways_out(attempt(read, text)[1]) == [{"missing": [""]}]
    assert attempt(read, text, missing=[""])[1] == ""


@each_spelling
@pytest.mark.parametrize("heading", ["Nomination{}", "Friend {}", "q5_{}"])
@pytest.mark.parametrize("most", [2, 4])
def test_nominations(read, ids, separator, heading, most):
    name, rng = IDS[ids], random.Random(most)
    chosen = {
        i: rng.sample([*range(i), *range(i + 1, 20)], (i + 1) % (most + 1)) for i in range(20)
    }
    rows = [["age", "pupil", *(heading.format(k + 1) for k in range(most))]]
    for i, others in chosen.items():
        rows.append([9 + i % 3, name(i), *map(name, others), *[""] * (most - len(others))])
    assert_same(read(written(rows, separator)), named(nx.Graph(chosen), ids))


def test_numbered_edges_are_no_nominations(read):
    rows = [["id", "person1", "person2"], *([i, *edge] for i, edge in enumerate(CLUB.edges))]
    assert_same(read(written(rows)), CLUB)


@pytest.mark.parametrize("ids", ["from 0", "badges", "codes", "names"])
@pytest.mark.parametrize("headings", [["source", "target"], ["Person1", "Person2"]])
@pytest.mark.parametrize("margins", [False, True])
def test_a_cross_table(read, ids, headings, margins):
    frame = pd.DataFrame(named(CLUB, ids).edges, columns=headings)
    text = pd.crosstab(frame[headings[0]], frame[headings[1]], margins=margins).to_csv()
    ways = ways_out(attempt(read, text)[1])
    assert ways == [{"missing": ["All"]}] * margins
    assert_same(read(text, **(ways or [{}])[0]), named(CLUB, ids))


@pytest.mark.parametrize("ids", IDS)
@pytest.mark.parametrize("corner", ["", "woman"])
@pytest.mark.parametrize("rows", [slice(None), slice(14)], ids=["oblong", "square"])
def test_people_by_places(read, ids, corner, rows):
    davis = nx.davis_southern_women_graph()
    women, events = davis.graph["top"][rows], davis.graph["bottom"]
    body = [[IDS[ids](i + 1), *(int(e in davis[w]) for e in events)] for i, w in enumerate(women)]
    text = written([[corner, *events], *body], quoting=csv.QUOTE_NONNUMERIC)
    assert ways_out(attempt(read, text)[1]) == [{"layout": "two-mode"}]
    right = len(women) + 14, sum(len(davis[w]) for w in women)
    assert size(read(text, layout="two-mode")) == right


@pytest.mark.parametrize("homes", ["ABC", [1, 2, 3]])
@pytest.mark.parametrize("words", [("h", "m"), ("household_", "member_"), ("hh", "id")])
@pytest.mark.parametrize("seed", range(3))
def test_a_person_is_a_household_and_a_member(read, homes, words, seed):
    people = list(itertools.product(homes, [1, 2, 3]))
    pairs = [(a, b) for a, b in itertools.combinations(people, 2) if a[0] == b[0] or a[1] == 1]
    header = [f"{word}{end}" for end in "12" for word in words]
    text = written(reordered([[*header, "duration"], *([*a, *b, 20] for a, b in pairs)], seed))
    network, message = attempt(read, text)
    [way] = ways_out(message)
    assert network is None and size(read(text, **way)) == (9, len(pairs))


def test_networkx_writes_blanks_in_names(read):
    g = named(CLUB, "names")
    text = "\n".join(nx.generate_edgelist(g))
    [way] = ways_out(attempt(read, text)[1])
    assert_same(read(text, **way), g)
    network, message = attempt(read, text + "\nAda Lee Mary Jo Roy {}")
    assert network is None and not ways_out(message)


@pytest.mark.parametrize(
    ("heading", "cell"), [("Remarks", "new"), ("Total", 5), ("Age", 11)], ids=str
)
def test_a_matrix_with_a_column_too_many(read, heading, cell):
    g = named(CLUB, "codes")
    rows = [[u, *(int(v in g[u]) for v in g), cell] for u in g]
    text = written([["", *g, heading], *rows])
    assert_same(read(text, **ways_out(attempt(read, text)[1])[0]), g)
    if cell == "new":
        assert ways_out(attempt(read, text, layout="matrix")[1]) == [{"missing": [heading]}]


def cut_files():
    rows = nx.to_numpy_array(CLUB, dtype=int, weight=None).tolist()
    labelled = [
        ["", *map(IDS["codes"], CLUB)],
        *([IDS["codes"](i), *x] for i, x in enumerate(rows)),
    ]
    yield "*Vertices 34\n*Matrix\n" + written(rows, " ")
    yield "dl n=34\ndata:\n" + written(rows, " ")
    yield written(rows)
    yield written(labelled)
    yield "%%MatrixMarket matrix coordinate pattern general\n34 34 78\n" + written(
        [(u + 1, v + 1) for u, v in CLUB.edges], " "
    )
    yield from ("\n".join(write(CLUB)) for write in (nx.generate_gml, nx.generate_graphml))
    yield json.dumps(nx.node_link_data(CLUB, edges="links"), indent=1)


@pytest.mark.parametrize("text", list(cut_files()), ids=lambda text: text[:12])
@pytest.mark.parametrize("lost", [1, 5, 33])
def test_a_file_cut_short_is_refused(read, text, lost):
    assert size(read(text)) == (34, 78)
    assert attempt(read, "\n".join(text.splitlines()[:-lost]))[0] is None


@pytest.mark.parametrize(
    "rows",
    [
        [[None, "a", "b", "c"], ["a", 0, 1, "=B4"], ["b", 1, 0, 0], ["c", "=1", 0, 0]],
        [["from", "to"], ["a", "b"], ["=B2", "c"], ["c", "a"]],
    ],
    ids=["matrix", "list"],
)
def test_a_formula_with_no_stored_value_is_refused(read, rows):
    with pytest.raises(ValueError, match="line [23].*formula with no stored value"):
        read(workbook(rows))


def test_a_formula_that_is_not_needed_does_no_harm(read):
    data = workbook([["from", "to", "hours"], ["a", "b", "=1+1"], ["b", "c", "=2"]])
    with pytest.warns(UserWarning, match="recalculate"):
        assert size(read(data)) == (3, 2)
    with pytest.raises(ValueError, match="formula with no stored value"):
        read(data, weight="hours")
    assert openpyxl.load_workbook(io.BytesIO(data), data_only=True).active["C2"].value is None


@pytest.mark.parametrize("ids", IDS)
@pytest.mark.parametrize("key", ["links", "edges"])
def test_node_link_json(read, ids, key):
    g = named(CLUB, ids)
    g.add_node(IDS[ids](35))
    network = read(json.dumps(nx.node_link_data(g, edges=key)))
    assert_same(network, g)
    assert network.labels == tuple(g)


def test_json_whose_links_point_at_places(read):
    data = {"nodes": [{"name": x} for x in "abc"], "links": [{"source": 2, "target": 0}]}
    assert list(read(json.dumps(data)).to_networkx().edges) == [("a", "c")]


@pytest.mark.parametrize(
    "text",
    [
        "dl n=3 labels:\nAnn,Bob,Cy\ndata:\n0 2 0\n2 0 3\n0 3 0",
        'DL\nN=3 NM=1\nROW LABELS:\n"Ann"\n"Bob"\n"Cy"\nCOLUMN LABELS:\n"Ann"\n"Bob"\n"Cy"\n'
        'LEVEL LABELS:\n"ties"\nDATA:\n0 2\n0 2 0 3 0\n3 0',
        "dl n=3 labels embedded data:\nAnn Bob Cy\nAnn 0 2 0\nBob 2 0 3\nCy 0 3 0",
        "dl n=3, format=lowerhalf, diagonal=absent\nlabels: Ann Bob Cy\ndata:\n2\n0 3",
        "dl n 3 format = upperhalf\nlabels: Ann Bob Cy\ndata:\n0 2 0\n0 3\n0",
        "dl n=3 format=edgelist1\nlabels:\nAnn, Bob, Cy\ndata:\n1 2 2\n3 2 3",
        "dl n=3 format=edgelist1\nlabels embedded:\ndata:\nAnn Bob 2\nCy Bob 3",
        "dl n=3 format=nodelist1\nlabels embedded\ndata:\nAnn Bob Bob\nBob Cy Cy Cy",
    ],
    ids=range(8),
)
def test_ucinet_dl(read, text):
    network = read(text, weight=True)
    assert network.labels == ("Ann", "Bob", "Cy")
    assert network.adjacency().toarray().tolist() == [[0, 2, 0], [2, 0, 3], [0, 3, 0]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("dl n=2 nm=2\ndata:\n0 1\n1 0\n0 0\n0 0", "several matrices"),
        ("digraph G {\n a -> b;\n}", "DOT"),
        ("// A comment.\nstrict graph {\n a -- b\n}", "DOT"),
    ],
)
def test_what_is_not_supported_says_so(read, text, message):
    with pytest.raises(ValueError, match=message):
        read(text)


def test_a_group_box_in_gml_is_no_node(read):
    nodes = 'node [ id 0 label "box" isGroup 1 ] node [ id 1 label "a" ] node [ id 2 label "b" ]'
    assert read(f"graph [ {nodes} edge [ source 1 target 2 size -Inf ] ]").labels == ("a", "b")


@pytest.mark.parametrize(
    "text",
    [
        "row,col,site\n1,2,A\n1,3,B\n2,4,A\n3,4,B\n",
        "from,to,school\n1,2,A\n1,3,B\n2,4,A\n3,4,B\n",
        "src,dst,port\n10.0.10.1,10.0.10.2,80\n10.0.10.1,10.0.10.3,80\n10.0.10.2,10.0.10.4,22\n"
        "10.0.10.3,10.0.10.4,22\n",
        '*Vertices 4\n1 ""\n2 "b"\n*Edges\n1 2\n1 3\n2 4\n3 4\n',
        "Student,Best friend,Second friend,Third friend\nAl,Bo,Cy,\nBo,Di,,\nCy,Di,,\nDi,,,\n",
        "DL NR=4, NC=4 format=edgelist\ndata:\n1 2\n1 3\n2 4\n3 4\n",
    ],
    ids=lambda text: text[:12],
)
def test_a_square_that_needs_no_question(read, text):
    network, doubt = attempt(read, text)
    assert (network.degrees.tolist(), doubt) == ([2, 2, 2, 2], "")


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("Source,Target\n", "no edges"),
        ("id,contacts\n1,2;3\n2,1;3\n3,1\n", "2;3"),
        ("from,to\nAnn,Bob\nBob,Cy\nTotal,\nCy,Ann\n", "Total"),
        ("from,to\n001,2\n002,3\n003,1\n", "different nodes"),
        ("from,to\n4.47701E+11,4.47702E+11\n4.47701E+11,4.47703E+11\n", "4.47701E"),
        ("case,infector\nC1,index\nC2,C1\nC3,C1\nC4,index\n", "index"),
        ("case,exposed_by\n1,0\n2,1\n3,1\n4,0\n", "'0'"),
        (written([["a", "b"], *CLUB.edges, [3, 99]]), "'99'"),
        (",Ann,Bob,Cy\nCy,0,1,0\nBobby,1,0,1\nAnn,0,1,0\n", "Bob"),
        ("person,contact,q1,q2\nAnn,Bo,3,4\nAnn,Cy,4,2\nBo,Di,5,1\nCy,Bo,2,3\n", "'person', 'con"),
        (
            "home,person,its_home,its_person\n1,1,1,2\n1,2,2,1\n2,1,2,2\n2,2,3,1\n3,1,1,2\n",
            "2 cells",
        ),
        ('{"nodes": [{"id": "a"}], "links": [{"source": {"id": "a"}, "target": "a"}]}', "ids"),
        ("1 Ann\n2 Bob\n#\n1 2\n", "Trivial Graph"),
        ("dl n=2 labels embedded data:\nAnn Bob\nBob 1 0\nAnn 0 1\n", "same order"),
    ],
    ids=lambda value: value[:12],
)
def test_what_would_be_misread_is_pointed_out(read, text, named):
    assert named in attempt(read, text)[1]
