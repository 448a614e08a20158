"""The manual that ships with the plugin, as pages for the browser."""

from __future__ import annotations

import re
from functools import cache
from pathlib import Path

from qgis.core import QgsProcessingUtils
from qgis.PyQt.QtCore import QUrl
from qgis.PyQt.QtGui import QGuiApplication, QTextDocument

from ...core.language import current

_ROOT = Path(__file__).parents[2]
_PAGES = {
    "docs/plans": ("stands", "bdl", "islh"),
    "docs/answers": ("plots", "trees", "summarize", "change"),
    "docs/update": ("update",),
    "docs/scenario": ("scenario",),
    "docs/calibrate": ("calibrate",),
    "docs/handing-in": ("report", "sheet"),
    "docs/research": ("compare", "validate", "fit", "felled"),
    "docs/own-equations": ("equations",),
}
_STYLE = (
    '<meta charset="utf-8"><style>body { max-width: 52em; margin: 2em auto; line-height: 1.4; '
    "font-size: 11pt !important } img { max-width: 100% } table { border-collapse: collapse } "
    "td { padding: 0.3em !important }</style>"
)


def address(algorithm: str = "") -> str:
    """Of an algorithm's page, or of the first steps. Those are in the user's language."""
    own = f"docs/first-map.{current()}"
    first = own if (_ROOT / f"{own}.md").is_file() else "docs/first-map"
    page = next((page for page, names in _PAGES.items() if algorithm in names), first)
    if not isinstance(QGuiApplication.instance(), QGuiApplication):  # text needs fonts
        return str(QUrl.fromLocalFile(str(_ROOT / f"{page}.md")).toString())
    return str(QUrl.fromLocalFile(str(_written() / f"{page}.html")).toString())


@cache
def _written() -> Path:
    folder = Path(QgsProcessingUtils.tempFolder(), "standcarbon-manual")
    (folder / "docs").mkdir(parents=True, exist_ok=True)
    for source in (*_ROOT.glob("README.md"), *_ROOT.glob("docs/*.md")):
        target = folder / source.relative_to(_ROOT).with_suffix(".html")
        target.write_text(_as_html(source), encoding="utf-8")
    return folder


def _as_html(source: Path) -> str:
    def linked(found: re.Match[str]) -> str:
        path, mark, anchor = found[1].partition("#")
        if path.endswith(".md"):
            return f"]({path.removesuffix('.md')}.html{mark}{anchor})"
        beside = QUrl.fromLocalFile(str((source.parent / path).resolve())).toEncoded()
        return found[0] if not path or "://" in path else f"]({bytes(beside).decode()})"

    def anchored(found: re.Match[str]) -> str:
        words = re.sub(r"<[^>]*>|&\w+;|[^\w\s<-]", "", found[2]).lower().split()
        return f'<a id="{"-".join(words)}"></a>{found[0]}'

    document = QTextDocument()
    text = re.sub("<!--.*?-->", "", source.read_text(encoding="utf-8"))
    document.setMarkdown(re.sub(r"\]\(([^)\s]+)\)", linked, text))
    page = re.sub(r"<(h\d)\b[^>]*>(.*?)</\1>", anchored, document.toHtml())
    return page.replace("</head>", f"{_STYLE}</head>")
