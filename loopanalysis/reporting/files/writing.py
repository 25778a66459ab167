"""Writing a set of files so that all of them are replaced, or none."""

from __future__ import annotations

import contextlib
import errno
import os
import secrets
import shutil
import sys
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from loopanalysis.errors import OutputError

_CAUSES = {
    errno.EACCES: "permission denied",
    errno.EPERM: "permission denied",
    errno.ENOSPC: "the disk is full",
    errno.EROFS: "the disk is read-only",
}
# Windows gives the same error for a file that a viewer holds and for one that the user may not change.
_IN_USE = "it seems to be open in another program; close it, or choose another name"


@dataclass(frozen=True)
class _Replacement:
    """A file as the user named it and as it resolves, with the places of its new and its earlier content."""

    path: Path
    target: Path
    new: Path
    earlier: Path


def check_writable(path: Path) -> None:
    """Raise OutputError now if `path` could not be written later. Leaves nothing behind."""
    with _reported(path):
        probe = _plan(path).new
        try:
            probe.touch(exist_ok=False)
        finally:
            _remove(probe)


def make_folder(path: Path) -> None:
    with _reported(path):
        path.mkdir(parents=True, exist_ok=True)


def write_files(files: Mapping[Path, bytes]) -> None:
    """Write every file. After an error or Ctrl-C, each is as it was before."""
    replacements = [_plan(path) for path in files]
    begun = []
    try:
        for replacement in replacements:
            _stage(replacement, files[replacement.path])
        for replacement in replacements:
            begun.append(replacement)
            with _reported(replacement.path), _not_in_use(replacement.path):
                os.replace(replacement.new, replacement.target)
    except BaseException:
        for replacement in reversed(begun):
            if not _roll_back(replacement):
                replacements.remove(replacement)  # its backup is the only copy left, so that stays
        raise
    finally:
        for replacement in replacements:
            _remove(replacement.new)
            _remove(replacement.earlier)


def cause_of(error: OSError) -> str:
    return _CAUSES.get(error.errno or 0) or (error.strerror or str(error)).lower()


def _plan(path: Path) -> _Replacement:
    with _reported(path):
        # A symbolic link is written through, as by any other program.
        target = Path(os.path.realpath(path))
        if cause := _obstacle(target):
            raise OutputError(f"cannot write {path}: {cause}")
        if sys.platform == "win32" and target.exists():
            with _not_in_use(path):
                target.open("r+b").close()
    stem = f".loopanalysis-{secrets.token_hex(6)}"
    return _Replacement(path, target, target.with_name(f"{stem}.new"), target.with_name(f"{stem}.old"))


def _obstacle(target: Path) -> str | None:
    if target.is_dir():
        return "it is a directory"
    if not target.parent.exists():
        return f"the folder {target.parent} does not exist"
    if not target.parent.is_dir():
        return f"{target.parent} is not a folder"
    if target.exists() and not target.is_file():
        return "it is not a regular file"
    if target.exists() and not os.access(target, os.W_OK):
        return "permission denied"
    return None


def _stage(replacement: _Replacement, content: bytes) -> None:
    """Put the new content, and a backup of any earlier file, beside the target."""
    with _reported(replacement.path):
        with replacement.new.open("xb") as file:
            # Before the content, which may be private. Some file systems have no modes.
            with contextlib.suppress(OSError):
                shutil.copymode(replacement.target, replacement.new)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if replacement.target.exists():
            _back_up(replacement.target, replacement.earlier)


def _back_up(target: Path, backup: Path) -> None:
    # Windows could not remove a link to a file that a viewer holds. Some file systems have no hard links.
    if sys.platform != "win32":
        with contextlib.suppress(OSError):
            os.link(target, backup)
            return
    shutil.copy2(target, backup)


def _roll_back(replacement: _Replacement) -> bool:
    """Undo a replacement if it took place, and say whether the target is as it was."""
    try:
        if replacement.new.exists():
            return True
        if replacement.earlier.exists():
            os.replace(replacement.earlier, replacement.target)
        else:
            replacement.target.unlink(missing_ok=True)
    except OSError:
        return False
    return True


def _remove(path: Path) -> None:
    with contextlib.suppress(OSError):
        path.unlink()


@contextlib.contextmanager
def _not_in_use(path: Path) -> Iterator[None]:
    try:
        yield
    except PermissionError as error:
        if sys.platform == "win32":
            raise OutputError(f"cannot write {path}: {_IN_USE}") from error
        raise


@contextlib.contextmanager
def _reported(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise OutputError(f"cannot write {path}: {cause_of(error)}") from error
