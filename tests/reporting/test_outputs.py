import errno
import os
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from loopanalysis.errors import OutputError
from loopanalysis.reporting.files import writing
from loopanalysis.reporting.files.writing import check_writable, write_files

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX files")


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def failing(error):
    def fail(*arguments, **options):
        raise error

    return fail


def test_files_are_made_and_replaced(tmp_path):
    (tmp_path / "a.pdf").write_bytes(b"earlier")
    write_files({tmp_path / "a.pdf": b"pdf", tmp_path / "a.tex": b"tex"})
    assert contents(tmp_path) == {"a.pdf": b"pdf", "a.tex": b"tex"}


def test_checking_changes_nothing(tmp_path):
    (tmp_path / "a.pdf").write_bytes(b"earlier")
    check_writable(tmp_path / "a.pdf")
    check_writable(tmp_path / "b.pdf")
    assert contents(tmp_path) == {"a.pdf": b"earlier"}


@posix
def test_permissions_follow_the_umask(tmp_path):
    before = os.umask(0o027)
    try:
        write_files({tmp_path / "a": b""})
    finally:
        os.umask(before)
    assert (tmp_path / "a").stat().st_mode & 0o777 == 0o640


@posix
def test_a_symbolic_link_is_written_through(tmp_path):
    (tmp_path / "link").symlink_to("real")
    write_files({tmp_path / "link": b"new"})
    assert (tmp_path / "link").is_symlink()
    assert (tmp_path / "real").read_bytes() == b"new"


@pytest.mark.parametrize(
    ("name", "cause"),
    [("missing/a.pdf", "does not exist"), ("folder", "is a directory"), ("file/a.pdf", "is not a folder")],
)
def test_a_bad_path_is_named_with_its_cause(tmp_path, name, cause):
    (tmp_path / "folder").mkdir()
    (tmp_path / "file").write_bytes(b"earlier")
    for attempt in (check_writable, lambda path: write_files({tmp_path / "file": b"new", path: b"new"})):
        with pytest.raises(OutputError, match=cause) as error:
            attempt(tmp_path / name)
        assert str(tmp_path / name) in str(error.value)
    assert (tmp_path / "file").read_bytes() == b"earlier"


@pytest.mark.parametrize(("code", "cause"), [(errno.ENOSPC, "disk is full"), (errno.EACCES, "permission")])
def test_a_failed_write_keeps_the_earlier_file(tmp_path, monkeypatch, code, cause):
    (tmp_path / "a").write_bytes(b"earlier")
    monkeypatch.setattr(os, "fsync", failing(OSError(code, "")))
    with pytest.raises(OutputError, match=cause):
        write_files({tmp_path / "a": b"new"})
    assert contents(tmp_path) == {"a": b"earlier"}


@pytest.mark.parametrize("hard_links", [True, False])
@pytest.mark.parametrize(
    ("stop", "raised"), [(KeyboardInterrupt(), KeyboardInterrupt), (OSError(errno.EACCES, ""), OutputError)]
)
def test_a_stop_half_way_is_rolled_back(tmp_path, monkeypatch, stop, raised, hard_links):
    earlier = {"a": b"earlier a", "c": b"earlier c"}
    write_files({tmp_path / name: content for name, content in earlier.items()})
    replace = os.replace

    def stop_at_the_last(source, target):
        if target.name == "c":
            raise stop
        replace(source, target)

    monkeypatch.setattr(os, "replace", stop_at_the_last)
    if not hard_links:
        monkeypatch.setattr(os, "link", failing(OSError(errno.EPERM, "")))
    with pytest.raises(raised):
        write_files({tmp_path / name: b"new" for name in "abc"})
    assert contents(tmp_path) == earlier


@posix
@pytest.mark.parametrize("mode", [0o600, 0o664])
def test_a_replaced_file_keeps_its_mode(tmp_path, mode):
    (tmp_path / "a").touch()
    (tmp_path / "a").chmod(mode)
    write_files({tmp_path / "a": b"new"})
    assert (tmp_path / "a").stat().st_mode & 0o777 == mode


@pytest.mark.parametrize("shares_writing", [True, False])
def test_a_pdf_that_a_viewer_holds_on_windows(tmp_path, monkeypatch, shares_writing):
    earlier = {"a.tex": b"earlier tex", "a.pdf": b"earlier pdf"}
    write_files({tmp_path / name: content for name, content in earlier.items()})

    def unless_held(path):
        # As on Windows, the hold is on the file, by any of its names.
        if path.exists() and path.samefile(tmp_path / "a.pdf"):
            raise PermissionError(errno.EACCES, "Access is denied")
        return path

    replace, unlink, open_ = os.replace, Path.unlink, Path.open
    with monkeypatch.context() as windows:
        windows.setattr(writing, "sys", SimpleNamespace(platform="win32"))
        windows.setattr(os, "replace", lambda source, target: replace(source, unless_held(target)))
        windows.setattr(Path, "unlink", lambda path: unlink(unless_held(path)))
        if not shares_writing:
            windows.setattr(Path, "open", lambda path, mode: open_(unless_held(path), mode))
            with pytest.raises(OutputError, match="close it"):
                check_writable(tmp_path / "a.pdf")
        with pytest.raises(OutputError, match=r"a\.pdf: .*open in another program; close it"):
            write_files({tmp_path / name: b"new" for name in earlier})
    assert contents(tmp_path) == earlier
