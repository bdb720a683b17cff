"""A rebuild redoes what has changed, and nothing else."""

import pytest
from nbformat.v4 import new_code_cell, new_notebook

import tasks
from tooling import book, notebooks
from tooling.book import execute_changed
from tooling.notebooks import tidy, write


def chapter(path, source):
    notebook = new_notebook(cells=[new_code_cell(source)])
    tidy(notebook)
    write(notebook, path)
    return path


def test_only_an_edited_chapter_is_executed_again(tmp_path):
    both = [chapter(tmp_path / "a.ipynb", "1"), chapter(tmp_path / "b.ipynb", "2")]
    assert execute_changed(both, tmp_path / "cache") == both
    chapter(both[1], "3")
    assert execute_changed(both, tmp_path / "cache") == [both[1]]
    chapter(both[0], "assert False")
    with pytest.raises(SystemExit, match="a.ipynb failed"):
        execute_changed(both, tmp_path / "cache")


def test_a_change_to_the_library_drops_pages_and_kernels(tmp_path, monkeypatch):
    monkeypatch.setattr(tasks, "ROOT", tmp_path)
    monkeypatch.setattr(tasks, "VENV", tmp_path)
    (tmp_path / "epilib").mkdir()
    (tmp_path / "requirements.txt").touch()
    source, kernel, pages = (tmp_path / p for p in ("epilib/a.py", "epilib/a.nbi", "_build"))
    source.write_text("x = 1")
    tasks.forget_stale_results()
    kernel.touch()
    pages.mkdir()
    tasks.forget_stale_results()
    assert kernel.exists() and pages.exists()
    source.write_text("x = 2")
    tasks.forget_stale_results()
    assert not kernel.exists() and not pages.exists()


def put(path, text=""):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    return path


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    monkeypatch.setattr(tasks, "ROOT", tmp_path)
    monkeypatch.setattr(tasks, "VENV", tmp_path)
    monkeypatch.setattr(book, "BUILD", tmp_path / "_build")
    monkeypatch.setattr(book, "HTML", tmp_path / "_build/html")
    monkeypatch.setattr(book, "execute_changed", lambda _, folder: put(folder / "global.db"))
    monkeypatch.setenv("EPILIB_STATIC", "1")
    put(tmp_path / "requirements.txt")
    tasks.forget_stale_results()
    return tmp_path


@pytest.fixture
def build(checkout, monkeypatch):
    def build(page):
        def sphinx(*_, **__):
            put(book.HTML / "index.html", "url=book/welcome.html")
            put(book.HTML / page)

        monkeypatch.setattr(book.subprocess, "call", sphinx)
        book.main()
        return book.HTML / page

    return build


@pytest.mark.parametrize(
    ("name", "matters"),
    [
        ("data/contacts.csv.xz", True),
        ("data/people", True),
        ("__pycache__/a.pyc", False),
        (".DS_Store", False),
        (".ipynb_checkpoints/a-checkpoint.py", False),
    ],
)
def test_any_bundled_file_counts_as_the_library(name, matters, checkout, build):
    put(checkout / "epilib" / name, "before")
    tasks.forget_stale_results()
    page = build("book/a.html")
    put(checkout / "epilib" / name, "after")
    tasks.forget_stale_results()
    assert page.exists() == (book.BUILD / ".jupyter_cache").exists() == (not matters)


def test_only_built_files_are_removed(checkout, build):
    names = ["latex/book.pdf", "html/CNAME", "html/.git/HEAD", "html/book/slides.html"]
    own = [put(book.BUILD / name) for name in names]
    old, new = build("book/old.html"), build("book/new.html")
    assert new.exists() and not old.exists()
    put(checkout / "epilib/a.py")
    tasks.forget_stale_results()
    assert {path for path in book.BUILD.rglob("*") if path.is_file()} == set(own)


@pytest.mark.parametrize("name", ["_build", "_build/html", "_build/html/index.html"])
def test_a_build_stops_at_what_is_in_its_way(name, checkout, build):
    own = put(checkout / name, "mine")
    put(checkout / "epilib/a.py")
    tasks.forget_stale_results()
    with pytest.raises(SystemExit, match="move it away"):
        build("a.html")
    assert own.read_text() == "mine"


def test_a_refresh_keeps_an_edit_saved_while_it_ran(tmp_path, monkeypatch):
    path = chapter(tmp_path / "a.ipynb", "1")
    monkeypatch.setattr(notebooks, "execute", lambda *_: chapter(path, "2"))
    with pytest.raises(SystemExit, match="saved while it ran"):
        notebooks.refresh(path)
    assert notebooks.read(path).cells[0].source == "2"
