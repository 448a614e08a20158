"""Tables for the generated pages."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = (header, ["---"] * len(header), *rows)
    return "".join(f"| {' | '.join(map(str, line))} |\n" for line in lines)


def filled(page: str, blocks: Mapping[str, str]) -> str:
    """With each block between its marks, <!-- name --> and <!-- end -->."""
    for name, text in blocks.items():
        before, mark, rest = page.partition(f"<!-- {name} -->\n")
        if not mark:
            raise ValueError(f"The page has no <!-- {name} -->.")
        page = f"{before}{mark}\n{text}\n{rest[rest.index('<!-- end -->') :]}"
    return page
