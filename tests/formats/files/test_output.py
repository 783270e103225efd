"""A file is replaced whole or not at all."""

import os

import pytest

from bnsense import Error
from bnsense.formats.files.output import check_not_input, replacing
from support import needs_posix


@pytest.fixture(params=["nameless", "named"])
def old(request, tmp_path, monkeypatch):
    """An existing file, on a system with files that have no name yet and on one without."""
    if request.param == "named":
        monkeypatch.delattr(os, "O_TMPFILE", raising=False)
    path = tmp_path / "old.txt"
    path.write_bytes(b"old")
    return path


@needs_posix
def test_the_old_file_stays_until_the_new_one_is_whole(old):
    old.chmod(0o640)
    with replacing(str(old)) as stream:
        stream.write(b"new")
        stream.flush()
        assert old.read_bytes() == b"old"
    assert (old.read_bytes(), old.stat().st_mode & 0o777, os.listdir(old.parent)) == (
        b"new",
        0o640,
        [old.name],
    )


def test_an_interrupt_leaves_the_old_file_and_no_other(old):
    with pytest.raises(KeyboardInterrupt), replacing(str(old)) as stream:
        stream.write(b"half")
        raise KeyboardInterrupt
    assert (old.read_bytes(), os.listdir(old.parent)) == (b"old", [old.name])


def test_a_link_to_an_input_counts_as_the_input(old):
    link = old.with_name("link.txt")
    link.symlink_to(old)
    with pytest.raises(Error, match="never overwritten"):
        check_not_input([str(link)], [str(old)])
