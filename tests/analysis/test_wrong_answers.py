"""Wrong answers that round-off would seem to excuse, as the first release gave them."""

from pathlib import Path

import pytest
from support import case_problem

import simplexjit as sj

STORED = sorted((Path(__file__).parent / "wrong_answers").iterdir())


@pytest.mark.parametrize("path", STORED, ids=lambda path: path.stem)
def test_check_rejects_it(path):
    problem, result = case_problem(path.stem.partition("+")[2]), sj.read_solution(path)
    assert result.status is not sj.Status.FAILED and not sj.check(problem, result).ok
