"""The bundled and the published data sets. Nothing here may contact a publisher."""

import gzip
import os
import socket
import threading
from collections import Counter
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, HTTPServer
from types import SimpleNamespace

import pytest

import epilib
from epilib.networks import published
from epilib.networks.datasets import load, locate

EDGES = [(3, 1), (1, 2), (2, 3), (3, 10)]
TOY = published.Source(
    "toy.txt.gz", "a test", None, 4, 4, published.digest(epilib.Network.from_edges(EDGES))
)


def packed(edges):
    return gzip.compress("".join(f"{u}\t{v}\n" for u, v in edges).encode())


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    """Give each test an empty cache, and take away the publishers' addresses."""
    sources = {name: replace(source, address=None) for name, source in published.SOURCES.items()}
    monkeypatch.setattr(published, "SOURCES", sources | {"toy": TOY})
    monkeypatch.setattr(published, "_cache", lambda: tmp_path / "cache")
    return tmp_path / "cache"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    path = tmp_path / "course data"
    path.mkdir()
    monkeypatch.setenv("EPILIB_DATA", str(path))
    return path


def serve_from(port, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    published.SOURCES["toy"] = replace(TOY, address=f"http://127.0.0.1:{port}/toy.txt.gz")


@pytest.fixture
def publisher(folder, monkeypatch):
    """A server on loopback, whose next answer the test can change."""
    state = SimpleNamespace(status=200, body=packed(EDGES), missing=0, requests=0)

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            state.requests += 1
            self.send_response(state.status)
            self.send_header("Content-Length", str(len(state.body)))
            self.end_headers()
            self.wfile.write(state.body[: len(state.body) - state.missing])

        def log_message(self, *args):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        serve_from(server.server_port, monkeypatch)
        yield state
        server.shutdown()


@pytest.mark.parametrize(
    ("name", "nodes", "edges", "radius", "groups"),
    [
        ("hospital", 75, 1139, 37.045, 4),
        ("primary_school", 242, 8317, 80.248, 11),
        ("high_school", 180, 2220, 30.138, 5),
    ],
)
def test_bundled_networks_are_as_published(name, nodes, edges, radius, groups):
    network = load(name)
    assert (network.n_nodes, network.n_edges) == (nodes, edges)
    assert epilib.spectral_radius(network) == pytest.approx(radius, abs=5e-4)
    assert list(network.labels) == sorted(network.labels)
    assert len(network.groups) == nodes
    assert len(Counter(network.groups)) == groups


def test_min_contacts_keeps_everyone_and_the_longer_contacts():
    every, longer = load("hospital"), load("hospital", min_contacts=2)
    counts = load("hospital", weighted=True).edge_weights()
    assert longer.labels == every.labels
    assert longer.n_edges == every.n_edges - (counts == 1).sum()
    assert (longer.adjacency() > every.adjacency()).nnz == 0


@pytest.mark.parametrize(
    ("name", "min_contacts", "message"),
    [("school", 1, "'primary_school'.*'krebs'"), ("hospital", 0, "1 or more"), ("mit", 2, "apply")],
)
def test_bad_arguments(name, min_contacts, message):
    with pytest.raises(ValueError, match=message):
        load(name, min_contacts=min_contacts)


@pytest.mark.skipif(not os.environ.get("EPILIB_DATA"), reason="EPILIB_DATA is not set")
@pytest.mark.parametrize(
    ("name", "nodes", "edges", "radius"),
    [
        ("mit", 96, 2539, 59.737),
        ("as_oregon", 6474, 12572, 46.318),
        ("facebook", 4039, 88234, 162.374),
        ("salathe", 788, 118291, 336.992),
        ("krebs", 62, 152, 8.666),
    ],
)
def test_published_networks_are_as_published(name, nodes, edges, radius):
    network = load(name)
    assert (network.n_nodes, network.n_edges) == (nodes, edges)
    assert epilib.spectral_radius(network) == pytest.approx(radius, abs=5e-4)
    assert list(network.labels) == sorted(network.labels)


def test_the_named_folder_comes_before_the_cache_and_the_publisher(folder, cache, publisher):
    cache.mkdir()
    (cache / TOY.file).write_bytes(packed([(1, 2)]))
    (folder / TOY.file).write_bytes(packed(EDGES))
    assert load("toy").labels == (1, 2, 3, 10)
    assert locate("toy") == folder / TOY.file
    assert publisher.requests == 0


def test_the_edge_set_is_verified_and_not_the_bytes(folder):
    (folder / TOY.file).write_bytes(packed([(10, 3), (2, 2), *EDGES[::-1]]))
    assert load("toy").degrees.tolist() == [2, 2, 3, 1]


@pytest.mark.parametrize(
    "data",
    [packed([*EDGES[:3], (2, 10)]), packed(EDGES)[:-9]],
    ids=lambda content: f"{len(content)} bytes",
)
def test_a_wrong_file_is_named_and_left_alone(folder, data):
    (folder / TOY.file).write_bytes(data)
    with pytest.raises(ValueError, match="toy.txt.gz is not the network 'toy'"):
        load("toy")
    assert (folder / TOY.file).read_bytes() == data


def test_with_no_address_it_says_which_file_to_put_where(cache, monkeypatch):
    monkeypatch.delenv("EPILIB_DATA", raising=False)
    with pytest.raises(FileNotFoundError) as error:
        load("krebs")
    for part in "terrorist.pairs", "Krebs", str(cache), "EPILIB_DATA":
        assert part in str(error.value)


def test_a_download_happens_once(publisher, cache):
    assert locate("toy") == cache / TOY.file
    assert load("toy").n_edges == 4
    assert publisher.requests == 1
    assert [path.name for path in cache.iterdir()] == [TOY.file]


@pytest.mark.parametrize(
    "fault",
    [
        {"missing": 9},
        {"status": 404},
        {"body": packed(EDGES)[:-9]},
        {"body": packed([*EDGES[:3], (2, 10)])},
        {"body": b"<html>Please sign in</html>"},
    ],
    ids=["broken transfer", "moved", "cut short", "another network", "a web page"],
)
def test_a_failed_download_leaves_nothing_and_the_next_one_works(publisher, folder, cache, fault):
    vars(publisher).update(fault)
    with pytest.raises(FileNotFoundError, match="downloading it failed") as error:
        load("toy")
    for part in "http://127.0.0.1", TOY.file, str(folder):
        assert part in str(error.value)
    assert list(cache.iterdir()) == []
    vars(publisher).update(status=200, body=packed(EDGES), missing=0)
    assert load("toy").n_edges == 4


def test_offline_it_says_which_file_to_put_where(folder, monkeypatch):
    with socket.socket() as deaf:  # Bound but not listening, so it refuses connections.
        deaf.bind(("127.0.0.1", 0))
        serve_from(deaf.getsockname()[1], monkeypatch)
        with pytest.raises(FileNotFoundError, match="toy.txt.gz in .*course data"):
            load("toy")
