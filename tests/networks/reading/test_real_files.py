"""Other people's files, in the folder named by EPILIB_SAMPLE_FILES, beside their right readings."""

import csv
import os
from pathlib import Path

import pytest

import epilib

FOLDER = os.environ.get("EPILIB_SAMPLE_FILES")


@pytest.mark.skipif(not FOLDER, reason="EPILIB_SAMPLE_FILES is not set")
@pytest.mark.filterwarnings("error")
def test_real_files_need_no_options():
    listing = Path(FOLDER, "expected.tsv").read_text(encoding="utf-8").splitlines()
    rows = list(csv.DictReader(listing, delimiter="\t"))
    assert rows
    for row in rows:
        network = epilib.read_network(Path(FOLDER, row["file"]))
        found = network.n_nodes, network.n_edges, epilib.spectral_radius(network)
        expected = [float(row[name]) for name in ("nodes", "edges", "spectral_radius")]
        assert found == pytest.approx(expected, abs=1e-6), row["file"]
