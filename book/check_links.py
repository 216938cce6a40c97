"""Fails when a page of the built book links to a file or a heading that the book lacks."""

import sys
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit


class Page(HTMLParser):
    def __init__(self, path: Path) -> None:
        super().__init__()
        self.ids: set[str] = set()
        self.links: list[str] = []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        for name, value in attrs:
            if value and name == "id":
                self.ids.add(value)
            elif value and name in ("href", "src") and tag != "base":
                self.links.append(value)


def broken_links(root: Path) -> list[str]:
    pages = {path: Page(path) for path in sorted(root.rglob("*.html"))}
    if not pages:
        sys.exit(f"{root} has no pages")

    def is_sound(source: Path, link: str) -> bool:
        url = urlsplit(link)
        if url.scheme:
            return True
        target = (source.parent / unquote(url.path)).resolve() if url.path else source
        if url.fragment:
            return target in pages and unquote(url.fragment) in pages[target].ids
        return target.is_relative_to(root) and target.exists()

    return [
        f"{path.relative_to(root)}: broken link to {link}"
        for path, page in pages.items()
        for link in page.links
        if not is_sound(path, link)
    ]


if __name__ == "__main__":
    sys.exit("\n".join(broken_links(Path(sys.argv[1]).resolve())) or None)
