"""Execute chapters and store them in their reference form: ``python -m tooling.notebooks``."""

import os
import sys
import time
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbformat import NotebookNode
from traitlets.config import Config

ROOT = Path(__file__).resolve().parent.parent
WELCOME = ROOT / "book" / "welcome.ipynb"
CHAPTERS = sorted((ROOT / "notebooks").glob("[0-9]*.ipynb"))
APPENDIX = ROOT / "notebooks" / "appendix-published-networks.ipynb"
NOTEBOOKS = [WELCOME, *sorted((ROOT / "notebooks").glob("*.ipynb"))]
STORED_TYPES = {"text/plain", "text/latex"}
SOLUTION = "#### Solution"
_METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "file_extension": ".py", "pygments_lexer": "ipython3"},
}


def read(path: Path) -> NotebookNode:
    return nbformat.read(path, as_version=4)


def encoded(notebook: NotebookNode) -> bytes:
    return (nbformat.writes(notebook) + "\n").encode()


def write(notebook: NotebookNode, path: Path) -> None:
    path.write_bytes(encoded(notebook))


def execute(notebook: NotebookNode, folder: Path) -> None:
    """Run every cell in a new kernel, with ``folder`` as the working directory."""
    NotebookClient(
        notebook,
        timeout=600,
        coalesce_streams=True,
        record_timing=False,  # Times in the metadata would keep the cache from ever matching.
        resources={"metadata": {"path": str(folder)}},
        config=Config(KernelManager={"transport_encryption": "auto"}),
    ).execute()


def tidy(notebook: NotebookNode) -> None:
    """Keep what nbval compares and nothing that varies, and fold what should start folded."""
    notebook.metadata = nbformat.from_dict(_METADATA)
    for cell in notebook.cells:
        tags = cell.metadata.get("tags", [])
        cell.metadata = nbformat.from_dict({"tags": tags} if tags else {})
        if "hide-input" in tags:
            cell.metadata["jupyter"] = {"source_hidden": True}
        if cell.cell_type == "markdown" and cell.source.strip() == SOLUTION:
            cell.metadata["jp-MarkdownHeadingCollapsed"] = True
        for output in cell.get("outputs", []):
            if "data" in output:
                output.data = {k: v for k, v in output.data.items() if k in STORED_TYPES}
                output.metadata = {}


def refresh(path: Path) -> None:
    """Replace a notebook's stored outputs. If a cell fails, the file stays as it was."""
    began = time.perf_counter()
    before, notebook = path.read_bytes(), read(path)
    execute(notebook, path.parent)
    tidy(notebook)
    if path.read_bytes() != before:
        sys.exit(f"{path.name} was saved while it ran, so it is left as it is: refresh it again.")
    write(notebook, path)
    print(f"{path.name}: {time.perf_counter() - began:.0f} s", flush=True)


def main(names: list[str]) -> None:
    paths = [Path(name).resolve() for name in names]
    for path in paths:
        if not path.is_file():
            sys.exit(
                f"There is no notebook at {path}. Give a path such as notebooks/{CHAPTERS[0].name}"
            )
    for path in paths or NOTEBOOKS:
        if path == APPENDIX and not paths and not os.environ.get("EPILIB_DATA"):
            print(f"{path.name}: left as it is, because EPILIB_DATA is not set")
        else:
            refresh(path)


if __name__ == "__main__":
    main(sys.argv[1:])
