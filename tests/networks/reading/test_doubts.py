"""A file that is faulty, or could be read two ways, never gives a wrong network in silence."""

import io
import sys
import unicodedata

import networkx as nx
import pytest

import epilib

CLUB = nx.karate_club_graph()
EDGES = list(CLUB.edges)
PEOPLE = "Ann Bob\nBob Cy\nCy Di\nDi Bob\nAnn Cy\n"


def lines(rows, separator=" "):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def matrix(extra_rows=(), extra_column=None):
    names = [f"P{i}" for i in CLUB]
    rows = [[name, *(int(j in CLUB[i]) for j in CLUB)] for i, name in enumerate(names)]
    rows = [["", *names], *rows, *([name, *[2] * len(names)] for name in extra_rows)]
    if extra_column:
        rows = [[*row, extra_column[i > 0]] for i, row in enumerate(rows)]
    return lines(rows, ",")


@pytest.mark.parametrize(
    ("text", "option", "size"),
    [
        ("0 1 2\n2 0 5\n1 2 0\n", {"layout": "edges"}, (3, 3)),
        ("Ann,Bob\nCy,Di\nDi,Ed\nEd,Cy\n", {"header": False}, (5, 4)),
        ("My friends\n" + PEOPLE, {"header": True}, (4, 5)),
        (lines((t + 1, *edge) for t, edge in enumerate(EDGES)), {"columns": (1, 2)}, (34, 78)),
        ("\n".join(nx.generate_adjlist(CLUB)), {"layout": "neighbours"}, (34, 78)),
        ("a,b;c\nd,e;f\n", {"separator": ";"}, (4, 2)),
        (matrix(["All"], ("All", 2)), {"layout": "matrix"}, (35, 78 + 34)),
    ],
    ids=lambda value: next(iter(value)) if isinstance(value, dict) else "",
)
def test_a_doubt_names_the_argument_that_settles_it(read, text, option, size):
    with pytest.raises(ValueError) as error:
        read(text)
    [(name, value)] = option.items()
    assert f"{name}={value!r}" in str(error.value)
    network = read(text, **option)
    assert (network.n_nodes, network.n_edges) == size


def test_a_header_above_lists_of_neighbours_does_not_become_nodes(read):
    text = "Name,Friend 1,Friend 2\nAnn,Bob,Cy\nBob,Cy,\n"
    with pytest.raises(ValueError, match="header=True"):
        read(text, layout="neighbours")
    assert read(text, layout="neighbours", header=True).labels == ("Ann", "Bob", "Cy")
    assert read("Node 1,Node 2\nNode 2,Node 3\n", layout="neighbours").n_edges == 2


def test_links_of_no_duration_are_pointed_out(read):
    with pytest.warns(UserWarning, match="1 row of weight 0"):
        assert read("From,To,Contact (minutes)\nAnn,Bob,5\nBob,Cy,0\n").n_edges == 2


@pytest.mark.parametrize(
    ("content", "line"),
    [
        (lines([*EDGES[:9], [7], *EDGES[9:]]), 10),
        ("# Comments and blank rows count.\n\n" + lines([*EDGES[:9], [7, 8, 9], *EDGES[9:]]), 12),
        (lines(EDGES[:30], ",") + lines(EDGES[30:], ";"), 1),
        ("Ann Lee Bob\n" + PEOPLE.replace("Ann", "Ed"), 1),
        ("from,to\na,b\n#N/A,c\nb,c\n", 3),
        ("from,to\na,b\nb,#REF!\nb,c\n", 3),
        ('from,to\na,b\n"b,c\nc,d\n', 3),
        ("from,to\na,b\nb,\n", 3),
        (b"from,to\nx\xff,b\n" + "Zoë,José\nRenée,Björn\n".encode(), 2),
        (matrix().replace("P3,1", "P3,one"), 5),
        ("%%MatrixMarket matrix coordinate pattern general\n3 3 2\n2 1\nx 1\n", 4),
        ("*Vertices 2\n*Edges\n1 2\n2 3\n", 4),
    ],
    ids=lambda value: value if isinstance(value, int) else "",
)
def test_a_bad_row_is_named_by_its_line(read, content, line):
    with pytest.raises(ValueError, match=rf"(?i)line {line}\b"):
        read(content)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no rows"),
        ("pupil,friend\n", "a header and no edges"),
        (matrix().splitlines()[0], "a header and no edges"),
        ("id,name\n1,Ann\n2,Bob\n3,Cy\n", "table of nodes"),
        (matrix(["Total"]), "do not make a square"),
        (matrix(extra_column=("Remarks", "none yet")), "do not make a square"),
        ('{"nodes": []}', "JSON"),
        (b"\x1f\x8b\x08 cut short", "could not be unpacked"),
    ],
    ids=lambda value: value[:20],
)
def test_what_is_no_network_is_refused(read, content, message):
    with pytest.raises(ValueError, match=message):
        read(content)


@pytest.mark.parametrize("other", ["o'neil", "O’Neil", "O'Neil.", "O'Néil"])
def test_two_spellings_stay_apart_and_are_pointed_out(read, other):
    with pytest.warns(UserWarning, match="kept as different nodes"):
        assert read(f"from,to\nO'Neil,Bob\n{other},Bob\n").n_nodes == 3


@pytest.mark.parametrize(
    ("text", "note"),
    [
        (lines([*EDGES, ["Total", 78]]), "'Total' on line 79"),
        ("from,to\n#a,b\nb,c\n", "comments=''"),
        (lines((31_220 + 20 * t, u) for t, (u, _) in enumerate(EDGES)), "No name is in both"),
        ("from,to,weight\na,b,1\nb,c,0\n", "weight 0"),
    ],
    ids=lambda value: value[:12],
)
def test_a_likely_reading_comes_with_its_doubt(read, capsys, text, note):
    with pytest.warns(UserWarning, match=note) as caught:
        read(text)
    assert note in capsys.readouterr().out
    assert not caught[0].filename.startswith(epilib.__path__[0])


def test_the_message_counts_what_was_dropped(read, capsys):
    read("a b\nb a\na b\nc c\nb c\n")
    assert capsys.readouterr().out == (
        "Read network as an edge list separated by spaces:\n"
        "3 nodes and 2 edges. Dropped 2 repeated or reversed edges and 1 self-loop.\n"
    )


def test_names_stay_as_written(read):
    names = ("NA", "007", "7", "null", "$a$", "<b>x</b>", "1e3", "C#")
    with pytest.warns(UserWarning, match="'NA' on line 2 and 'null' on line 4"):
        assert read("from,to\n" + lines(zip(names, names[1:]), ",")).labels == names


def test_an_accent_may_be_stored_apart_from_its_letter(read):
    text = "from,to\nZoë,Ann\n" + unicodedata.normalize("NFD", "Zoë,Bob\n")
    assert read(text).labels == ("Zoë", "Ann", "Bob")


def test_an_unknown_heading_beside_two_known_ones(read):
    assert read("pupil,friend,Remarks\nAnn,Bob,ok\nBob,Cy,late\nCy,Ann,ok\n").n_nodes == 3


def test_the_message_survives_a_console_without_accents(read, monkeypatch):
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), encoding="ascii"))
    assert read("élève 1,élève 2\na,b\nb,c\n").n_edges == 2


@pytest.mark.parametrize(
    "option",
    [{"columns": "ab"}, {"columns": (0, 5)}, {"columns": ("x", "y")}, {"header": 1},
     {"layout": "grid"}, {"separator": "::"}, {"encoding": "morse"}],
)  # fmt: skip
def test_a_bad_argument_is_named(read, option):
    with pytest.raises((TypeError, ValueError), match=f"{next(iter(option))}="):
        read(PEOPLE, **option)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(FileNotFoundError, match="absent.csv"):
        epilib.read_network(tmp_path / "absent.csv")
