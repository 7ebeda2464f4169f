"""Names of columns that an LP file's grammar allows, but that were most likely meant otherwise."""

import re
from collections.abc import Sequence

NUMBER = r"[\d.]+"
PLAIN = re.compile(r"(?:[A-Za-z_][\w.]*+(?:\([\w,.]*+\)|\[[^\]\n]*+\])?+\n)*+", re.ASCII)
SIGNS = re.compile(r"[−≤≥≦≧⩽⩾]|^[^\w\0-\x7f]")
ALWAYS_DOUBTFUL = {
    SIGNS: "it holds a typographic sign: write -, <= or >=",
    re.compile(rf"^/|/{NUMBER}$"): "it is a quotient: write a decimal in front of the column",
    re.compile(r"[;,]$"): "it ends in punctuation, which the LP format does not use",
    re.compile(r"^\(.*[-+*].*\)"): "it is a sum in brackets: multiply them out",
}
OPERATORS = re.compile(r"[-+*/,×·⋅∗÷–—‐‑²³]")


def _is_formula(name: str, known: set[str], has_blanks: bool) -> bool:
    """Tell whether it is made of other columns, of numbers and of operators."""
    parts = [part for part in OPERATORS.split(name) if not re.fullmatch(f"(?:{NUMBER})?", part)]
    stems = [part.lstrip("0123456789.(").rstrip(")" * (part[0] == "(")) for part in parts]
    is_indexed = not has_blanks and len(parts) == 1 and re.search(rf"[,–—‐‑]{NUMBER}$", name)
    return bool(parts) and not is_indexed and all(stem != name and stem in known for stem in stems)


def doubtful_name(
    names: Sequence[str], unused: list[int], has_blanks: bool
) -> tuple[str, str] | None:
    """Return one, with the reason. The `unused` columns are in no row and in no objective."""
    if unused:
        others = {names[k].casefold(): names[k] for k in set(range(len(names))).difference(unused)}
        for name in (names[k] for k in unused):
            if twin := others.get(name.casefold()):
                return name, f"it is in no row, and may be a misspelling of {twin!r}"
    if PLAIN.fullmatch("\n".join([*names, ""])):
        return None
    known, surplus = set(names), {name.count("(") - name.count(")"): name for name in names[::-1]}
    if max(surplus) > 0 > min(surplus):
        return surplus[max(surplus)], "it opens a sum in brackets: multiply them out"
    for name in names:
        for pattern, reason in ALWAYS_DOUBTFUL.items():
            if pattern.search(name) and not (has_blanks and pattern is not SIGNS):
                return name, reason
        if _is_formula(name, known, has_blanks):
            return name, "it reads as a formula of other columns: write each term apart"
    return None
