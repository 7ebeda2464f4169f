"""Writing loses nothing that was there."""

import os
import subprocess
import sys
from fractions import Fraction

import pytest
from support import ROOT

import simplexjit as sj
from simplexjit.cli import main

TEXT = (ROOT / "examples" / "bakery.lp").read_text()


@pytest.fixture
def model(tmp_path):
    (tmp_path / "a.lp").write_text(TEXT)
    return tmp_path / "a.lp"


def run(*arguments, **streams):
    return subprocess.run([sys.executable, "-m", "simplexjit", *map(str, arguments)], **streams)


@pytest.mark.parametrize(
    "command",
    ["solve {} --solution", "solve {} --write-basis", "steps {} --latex", "glpsol --lp {} -o"],
)
def test_no_output_replaces_the_model(model, command):
    (link := model.with_name("link")).symlink_to(model)
    assert main([*command.format(model).split(), str(link)]) != 0
    assert model.read_text() == TEXT


@pytest.mark.skipif(not os.path.exists("/dev/stdout"), reason="there is no /dev/stdout")
@pytest.mark.parametrize("flag", ["-o", "--log"])
def test_a_log_behind_stdout_is_appended_to(model, flag):
    (log := model.with_name("log")).write_text("yesterday\n")
    with log.open("a") as stream:
        run("glpsol", "--lp", model, flag, "/dev/stdout", stdout=stream, check=True)
    assert log.read_text().startswith("yesterday\n") and "1508.4" in log.read_text()


def test_a_closed_pipe_neither_skips_the_solution_nor_passes_for_success(model):
    reading, writing = os.pipe()
    os.close(reading)
    done = run("solve", model, "--solution", path := model.with_name("a.json"), stdout=writing)
    os.close(writing)
    assert done.returncode != 0
    assert sj.read_solution(path).objective == pytest.approx(1508.4)


def test_a_protected_file_stays(model, monkeypatch):
    def deny(path, *_):  # a file's mode does not bind the superuser
        raise PermissionError(13, "Permission denied", path)

    problem = sj.read(model)
    monkeypatch.setattr(os, "open", deny)
    with pytest.raises(PermissionError):
        sj.write(problem.replace(c=0), model)
    assert model.read_text() == TEXT


def test_rounded_fractions_are_reported(model):
    with pytest.warns(sj.FormatWarning, match="rounded"):
        sj.write(sj.Problem([Fraction(1, 3)], None, None, None), model)
