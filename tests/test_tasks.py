"""Setting up never harms what it didn't make, and recovers from an interruption."""

import subprocess
import sys
import venv

import pytest

import tasks

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs symbolic links")
create = venv.create


@pytest.fixture
def installs(tmp_path, monkeypatch):
    """Point the tasks at an empty checkout, and record pip's commands in place of running them."""
    home = tmp_path / ".venv"
    places = {"ROOT": tmp_path, "VENV": home, "BIN": home / "bin", "PYTHON": home / "bin/python"}
    for name, path in places.items():
        monkeypatch.setattr(tasks, name, path)
    for name in ("requirements.txt", "pyproject.toml"):
        (tmp_path / name).touch()
    commands = []
    monkeypatch.setattr(tasks, "run", lambda *command: commands.append(command))
    monkeypatch.setattr(venv, "create", lambda p, **given: create(p, **given | {"with_pip": False}))
    return commands


def contents(folder):
    return {p: p.lstat().st_mtime_ns for p in folder.rglob("*")}


def own_environment(path):
    create(path, symlinks=True, clear=True)


def own_file(name):
    def make(path):
        path.mkdir()
        (path / name).write_text("numpy==2.0")

    return make


def linked(make):
    def link(path):
        make(path.with_name("elsewhere"))
        path.symlink_to("elsewhere")

    return link


def with_own_list_of_packages(path):
    own_environment(path)
    (path / "installed.txt").write_text("numpy==2.0", encoding="utf-16")


OCCUPANTS = {
    "environment": own_environment,
    "environment with installed.txt": with_own_list_of_packages,
    "folder": own_file("notes.txt"),
    "folder with a hidden file": own_file(".notes"),
    "file": lambda path: path.write_text("my-environment"),
    "link to an environment": linked(own_environment),
    "link to an empty folder": linked(lambda path: path.mkdir()),
    "link to nothing": linked(lambda path: None),
}


@pytest.mark.parametrize("occupant", OCCUPANTS)
def test_someone_elses_venv_is_left_alone(occupant, installs, tmp_path):
    OCCUPANTS[occupant](tasks.VENV)
    before = contents(tmp_path)
    with pytest.raises(SystemExit, match="Move it"):
        tasks.set_up()
    assert contents(tmp_path) == before and not installs


@pytest.mark.parametrize("step", [(venv, "create"), (tasks, "run")], ids=["venv", "pip"])
def test_an_interrupted_set_up_recovers(step, installs, monkeypatch):
    def interrupt(*_, **__):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(*step, interrupt)
        tasks.set_up()
    tasks.set_up()
    tasks.set_up()
    assert len(installs) == 1 and "--force-reinstall" in installs[0] and tasks.PYTHON.exists()


@pytest.mark.parametrize("make", [own_environment, linked(own_environment)], ids=["here", "linked"])
@pytest.mark.parametrize("stamp", ["installed.txt", "library.txt"])
def test_a_venv_with_only_a_fingerprint_is_updated(make, stamp, installs):
    make(tasks.VENV)
    (tasks.VENV / stamp).write_text(tasks.fingerprint([]))
    tasks.set_up()
    tasks.set_up()
    assert len(installs) == 1


def test_a_lost_python_is_replaced_and_added_packages_stay(installs):
    tasks.set_up()
    added = next(tasks.VENV.glob("lib/*/site-packages")) / "mine.py"
    added.touch()
    for link in tasks.BIN.glob("python*"):
        link.unlink()
        link.symlink_to("uninstalled")
    tasks.set_up()
    subprocess.run([tasks.PYTHON, "-c", "import mine"], check=True)
    assert len(installs) == 2


def pretend(monkeypatch, system, machine, minor):
    monkeypatch.setattr(tasks.platform, "system", lambda: system)
    monkeypatch.setattr(tasks.platform, "machine", lambda: machine)
    monkeypatch.setattr(tasks, "sys", type("Sys", (), {**vars(sys), "version_info": (3, minor, 0)}))


@pytest.mark.parametrize("minor", [14, 15])
def test_an_intel_mac_is_told_which_python_it_needs(minor, installs, monkeypatch):
    pretend(monkeypatch, "Darwin", "x86_64", minor)
    with pytest.raises(SystemExit, match="Intel Mac.*3.13"):
        tasks.set_up()
    assert not tasks.VENV.exists() and not installs


@pytest.mark.parametrize(
    "computer", [("Darwin", "x86_64", 13), ("Darwin", "arm64", 14), ("Linux", "x86_64", 14)]
)
def test_other_computers_install_and_any_python_updates(computer, installs, monkeypatch):
    pretend(monkeypatch, *computer)
    tasks.set_up()
    (tasks.ROOT / "requirements.txt").write_text("numpy")
    pretend(monkeypatch, "Darwin", "x86_64", 14)
    tasks.set_up()
    assert len(installs) == 2 and "--force-reinstall" not in installs[1]
