"""An mdBook preprocessor: draws each `dot` block, and unindents each included Rust listing."""

import html
import json
import re
import subprocess
import sys
import textwrap
from typing import Any

BLOCK = re.compile(r"^```(rust|dot) ?([^\n]*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
# Graphviz draws a state's second loop through the label of its first, so the two share one.
TWO_LOOPS = re.compile(r'(\t(\d+) -> \2 \[label = ")(.*)", .*\n\1')
GRAPHVIZ = ["dot", "-Tsvg", "-Gbgcolor=transparent", "-Nfontname=Helvetica", "-Efontname=Helvetica"]


def figure(dot: str, caption: str) -> str:
    """The drawing is inline, so that the style sheet can give it the theme's colour."""
    dot = TWO_LOOPS.sub(r"\1\3\\n", dot)
    svg = subprocess.check_output(GRAPHVIZ, input=dot, encoding="utf-8")
    svg = re.sub(r'<!--.*?-->|<title>.*?</title>| id="\w+"|\n', "", svg[svg.index("<svg") + 4 :])
    caption = html.escape(caption)
    label = f'role="img" aria-label="{caption}"'
    return f"<figure><svg {label}{svg}<figcaption>{caption}</figcaption></figure>"


def render_block(block: re.Match[str]) -> str:
    language, caption, body = block.groups()
    return figure(body, caption) if language == "dot" else f"```rust\n{textwrap.dedent(body)}```"


def render(items: list[Any]) -> None:
    for item in items:
        if "Chapter" in item:
            chapter = item["Chapter"]
            chapter["content"] = BLOCK.sub(render_block, chapter["content"])
            render(chapter["sub_items"])


if __name__ == "__main__" and sys.argv[1:2] != ["supports"]:
    _context, book = json.load(sys.stdin)
    render(book["items"])
    json.dump(book, sys.stdout)
