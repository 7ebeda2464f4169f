"""Frames and pictures under a slider. Without JavaScript, all the frames show at once."""

import hashlib
import html
from collections.abc import Sequence

POLICY = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:"
SCRIPT = """
for (const root of document.querySelectorAll(".%s")) {
  const show = () => {
    const at = +root.querySelector(".pivot").value;
    const view = +(root.querySelector(".turn")?.value ?? 0);
    const keep = (name, test) => root.querySelectorAll(`[data-${name}]`).forEach(
      part => part.style.display = test(+part.dataset[name]) ? "" : "none");
    keep("frame", k => k == at);
    keep("view", k => k == view);
    keep("from", k => k <= at);
    keep("at", k => k == at);
    root.querySelector("output").textContent = at;
  };
  root.querySelectorAll("input").forEach(slider => slider.oninput = show);
  show();
}
"""


def _slider(label: str, name: str, count: int) -> str:
    slider = f'<input class="{name}" type="range" min="0" max="{count - 1}" value="0">'
    return f"<label>{label} {slider}</label>"


def slides(frames: Sequence[str], pictures: Sequence[str]) -> str:
    """The pictures are views of one scene from several sides."""
    views = "".join(
        f'<div data-view="{k}"{" style=display:none" * (k > 0)}>{picture}</div>'
        for k, picture in enumerate(pictures)
    )
    texts = "".join(f'<div data-frame="{k}">{frame}</div>' for k, frame in enumerate(frames))
    name = "simplexjit-" + hashlib.sha256(texts.encode(errors="replace")).hexdigest()[:12]
    slider = _slider("Pivots taken", "pivot", len(frames))
    controls = f"{slider} <output></output> of {len(frames) - 1}"
    if len(pictures) > 1:
        controls += f" &emsp; {_slider('Turn', 'turn', len(pictures))}"
    return (
        f'<div class="{name}"><p>{controls}</p><div style="display:flex;flex-wrap:wrap;gap:1em">'
        f'<div>{views}</div><div style="flex:1;min-width:24em;overflow-x:auto">{texts}</div></div>'
        f"</div><script>{SCRIPT % name}</script>"
    )


def document(title: str, body: str) -> str:
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
        f'<meta http-equiv="Content-Security-Policy" content="{POLICY}">'
        f'<link rel="icon" href="data:,">'
        f"<title>{html.escape(title or 'The simplex method')}</title>"
        f'</head><body style="font-family:sans-serif;margin:1.5em">{body}</body></html>'
    )
