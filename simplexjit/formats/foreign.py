"""Formats that share an extension, or a user's habits, with those that can be read."""

import re

_SIGNS = {
    r"^\s*(?:var|param|set)\s+\w[^;]{0,2000};": (
        "this is a MathProg (GMPL) or AMPL model; convert it with "
        "glpsol --check --math MODEL --wlp MODEL.lp"
    ),
    r"^\s*(?:/\*|//|(?:max|min)[a-z]*\s*:[^;]{0,20000};)": (
        "this is lp_solve's LP format, not CPLEX's; convert it with "
        "lp_solve -S1 -parse MODEL.lp -wfmps MODEL.mps"
    ),
}
LOOKED_AT = 50_000  # bytes


def foreign_format(data: bytes) -> str | None:
    """For a file that could not be read, say what it is if that can be told."""
    head = re.sub(r"(?m)^\s+|^\\.*", "", data[:LOOKED_AT].decode(errors="ignore"))
    found = (advice for sign, advice in _SIGNS.items() if re.search(sign, head, re.M | re.I))
    return next(found, None) if ";" in head else None
