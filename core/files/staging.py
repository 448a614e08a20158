"""Outputs are written beside their place, and moved there only when all of them are whole."""

from __future__ import annotations

import contextlib
import os
import shutil
import time
import uuid
from collections.abc import Iterator
from pathlib import Path
from types import TracebackType

from ..errors import StandCarbonError
from ..language import tr
from . import geopackage

_SHAPEFILE_SUFFIXES = (".shp", ".shx", ".prj", ".cpg", ".qpj", ".qix", ".sbn", ".sbx")
_BESIDE = {
    ".shp": _SHAPEFILE_SUFFIXES, ".dbf": (".cpg",), ".csv": (".csvt",),
    ".gpkg": (".gpkg-wal", ".gpkg-shm", ".gpkg-journal"),
}  # fmt: skip
"""Files that would describe the earlier content, and so go with it."""
_TRIES, _PAUSE_S = 10, 0.1


class Staging:
    def __init__(self) -> None:
        self._folders: dict[Path, Path] = {}
        self._geopackages: dict[Path, bool] = {}
        """Whether each keeps its other layers."""

    def __enter__(self) -> Staging:
        return self

    def __exit__(
        self, kind: type | None, error: BaseException | None, traceback: TracebackType | None
    ) -> None:
        try:
            if kind is None:
                with self.moved_in():
                    pass
        finally:
            self.clear()

    def clear(self) -> None:
        """Removes what was not moved in, and what was replaced."""
        for folder in self._folders.values():
            shutil.rmtree(folder, ignore_errors=True)
        self._folders.clear()

    def path_for(self, target: Path) -> Path:
        """Where to write `target` for now. It is the same each time."""
        target = target.resolve()
        if target not in self._folders:
            # Not mkdtemp: on Windows its folder is the owner's alone, and so is what leaves it.
            folder = target.with_name(f".standcarbon.{uuid.uuid4().hex[:12]}.unfinished")
            try:
                folder.mkdir()
                self._folders[target] = folder
                for name in ("new", "old"):
                    (folder / name).mkdir()
            except OSError as error:
                raise unwritable(target, error) from None
        return self._folders[target] / "new" / target.name

    def geopackage_for(self, target: Path, keep_others: bool) -> Path:
        """Where to write its new layers for now. They go into the file as it is at the end."""
        self._geopackages[target.resolve()] = keep_others
        return self.path_for(target)

    def write_file(self, content: str | bytes, target: Path) -> None:
        data = content.encode(errors="replace") if isinstance(content, str) else content
        try:
            self.path_for(target).write_bytes(data)
        except OSError as error:
            raise unwritable(target, error) from None

    @contextlib.contextmanager
    def moved_in(self) -> Iterator[None]:
        """The earlier files come back if a move fails, or anything inside the `with`."""
        done: list[tuple[Path, Path]] = []
        try:
            shared = [target for target in self._folders if not self._moved(target, done)]
            with contextlib.ExitStack() as transactions:
                for target in shared:
                    staged, keep_others = self.path_for(target), self._geopackages[target]
                    transactions.enter_context(
                        geopackage.layers_replaced(target, staged, keep_others)
                    )
                yield
        except BaseException:
            self._move_back(done)
            raise

    def _moved(self, target: Path, done: list[tuple[Path, Path]]) -> bool:
        """Notes each move as `done`. False for a GeoPackage that is there, if only just now."""
        moves = self._moves(target)
        if target in self._geopackages and geopackage.is_database(target):
            return False
        for source, place in moves:
            done.append((source, place))
            try:
                if place not in self._geopackages:
                    _replace(source, place)
                elif not _move_if_free(source, place):
                    return False
            except OSError as error:
                raise unwritable(Path(place.name), error) from None
        return True

    def _moves(self, target: Path) -> list[tuple[Path, Path]]:
        folder = self._folders[target]
        new = sorted((folder / "new").iterdir())
        names = {file.name for file in new}
        names.update(target.stem + suffix for suffix in _BESIDE.get(target.suffix.lower(), ()))
        old = [target.with_name(name) for name in sorted(names)]
        # A folder gives way only to a folder, as a file geodatabase is.
        old = [x for x in old if x.is_file() or (x.is_dir() and (folder / "new" / x.name).is_dir())]
        return [
            *((file, folder / "old" / file.name) for file in old),
            *((file, target.with_name(file.name)) for file in new),
        ]

    def _move_back(self, done: list[tuple[Path, Path]]) -> None:
        for source, place in reversed(done):
            try:
                if not source.exists():
                    _replace(place, source)
            except OSError:  # the folder now holds the only copy, so it must not be cleared
                self._folders = {t: f for t, f in self._folders.items() if f not in place.parents}


def _replace(source: Path, place: Path) -> None:
    """On Windows, a virus scanner can hold a new file for a moment."""
    for _ in range(_TRIES):
        with contextlib.suppress(PermissionError):
            source.replace(place)
            return
        time.sleep(_PAUSE_S)
    source.replace(place)


def _move_if_free(source: Path, place: Path) -> bool:
    """Unlike a move, a link fails if another run has taken the place."""
    try:
        os.link(source, place)
    except OSError:  # or the file system has no links
        if place.exists():
            return False
        _replace(source, place)
    else:
        _replace(source, source.with_suffix(".moved"))
    return True


def unwritable(path: object, error: OSError) -> StandCarbonError:
    message = tr(
        "{path} cannot be written: {cause}.", path=path, cause=error.strerror or str(error)
    )
    if isinstance(error, PermissionError):
        hint = tr("Is it open in another program?")
        message = tr("{first} {second}", first=message, second=hint)
    return StandCarbonError(message)
