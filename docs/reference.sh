#!/usr/bin/env bash
# Makes the reference from the docstrings, into build/reference. It needs the extras test and lint.
set -euo pipefail
cd "$(dirname "$0")/.."
"${PYTHON:-python}" -m pdoc -o build/reference simplexjit simplexjit.{compiled,glpk,testing} \
  simplexjit.{pricing,ratio,basis}.interface simplexjit.rules.{view,basis_view} \
  simplexjit.interfaces.{cvxpy,linopy,optlang,pulp,pyomo}
