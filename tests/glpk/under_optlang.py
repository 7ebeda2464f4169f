"""Runs optlang's tests of its GLPK interface, and prints each one's outcome as JSON.

    python under_optlang.py swiglpk|simplexjit.glpk MODEL.lp

optlang does not install the model of those tests, so it is given here.
"""

import importlib
import io
import json
import sys
import unittest

sys.modules["swiglpk"] = importlib.import_module(sys.argv[1])
suite = importlib.import_module("optlang.tests.test_glpk_interface")
model = suite.glpk_interface.Model(problem=suite.glpk_read_cplex(sys.argv[2]))
with open(sys.argv[2] + ".json", "w") as file:
    json.dump(model.to_json(), file)
suite.TESTMODELPATH, suite.abstract_test_cases.TESTMODELPATH = sys.argv[2], sys.argv[2] + ".json"
tests = unittest.defaultTestLoader.loadTestsFromModule(suite)
outcomes = {test.id(): "" for group in tests for test in group}
result = unittest.TextTestRunner(io.StringIO()).run(tests)
outcomes |= {test.id(): text.splitlines()[-1] for test, text in result.errors + result.failures}
print(json.dumps(outcomes))
