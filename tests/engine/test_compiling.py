import errno

import numba
import pytest
from numba.core.caching import IndexDataCacheFile

from loopanalysis.engine.compiling import compiled


def double(x):
    return 2 * x


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    return tmp_path


@pytest.mark.parametrize(("files", "kept"), [("*.nbi", 0), ("*.nbi", 40), ("*.nbc", 100)])
def test_a_damaged_cache_is_named_and_mended(cache, caplog, files, kept):
    compiled(double)(1)
    (file,) = cache.rglob(files)
    file.write_bytes(file.read_bytes()[:kept])
    assert compiled(double)(2) == 4
    later = compiled(double)
    assert later(3) == 6
    assert later.stats.cache_hits
    (message,) = caplog.messages
    assert f"{file.parent} is damaged" in message


def test_a_full_disk_only_loses_the_cache(monkeypatch):
    def full(*arguments):
        raise OSError(errno.ENOSPC, "")

    monkeypatch.setattr(IndexDataCacheFile, "save", full)
    assert compiled(double)(2) == 4
