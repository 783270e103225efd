"""A member of a zip archive never unpacks to much more than it declares, however it is packed."""

import bz2
import io
import random
import struct
import zipfile
import zlib

import pytest

from bnsense.formats.files.zip_reader import ZipReader
from support import run, workbook

METHODS = [zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA]
RULES = b"A, !B\nB, !A\n"


def packed(members, method):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return data.getvalue()


def declaring(data, content):
    """Give the last member the size and the checksum of other content."""
    forged, entry = bytearray(data), data.rindex(b"PK\x01\x02")
    struct.pack_into("<I", forged, entry + 16, zlib.crc32(content))
    struct.pack_into("<I", forged, entry + 24, len(content))
    return bytes(forged)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("content", [b"", RULES, random.Random(0).randbytes(5000) * 500], ids=len)
def test_an_honest_member_is_read_whole(method, content):
    archive = ZipReader(packed({"first": content, "second": RULES}, method))
    assert list(map(archive.unpacked, archive.members)) == [content, RULES]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", ["GINsim-data/regulatoryGraph.ginml", "xl/workbook.xml", "member.bnet"])
def test_a_false_size_is_refused_even_with_a_checksum_to_match(method, name, tmp_path):
    (tmp_path / "model.bnet").write_bytes(RULES)
    (tmp_path / "a.zip").write_bytes(declaring(packed({name: RULES + b"#" * 10_000}, method), RULES))
    as_variants = ["fates", tmp_path / "model.bnet", "--variants"]
    result = run(*(as_variants if name.endswith(".bnet") else ["info"]), tmp_path / "a.zip")
    assert result.exit_code == 2 and ("damaged" in result.stderr or "cannot be unpacked" in result.stderr)


def test_bzip2_stops_at_the_first_block_that_is_too_much(monkeypatch):
    unpacked, real = [], bz2.BZ2Decompressor

    class Counting:
        eof = False

        def __init__(self):
            self.decompressor = real()

        def decompress(self, data):
            unpacked.append(self.decompressor.decompress(data))
            return unpacked[-1]

    # Text without runs has 900 kB in a block, and this has four such blocks.
    archive = ZipReader(declaring(packed({"member": b"ab" * 1_700_000}, zipfile.ZIP_BZIP2), b"ab"))
    monkeypatch.setattr(bz2, "BZ2Decompressor", Counting)
    with pytest.raises(zipfile.BadZipFile):
        archive.unpacked(archive.members[0])
    assert 0 < sum(map(len, unpacked)) <= 900_000


@pytest.mark.parametrize("method", METHODS)
def test_a_workbook_may_be_packed_in_any_way(method):
    book = zipfile.ZipFile(io.BytesIO(workbook([["A", "!B"], ["B", "!A"]])))
    data = packed({name: book.read(name) for name in book.namelist()}, method)
    assert run("convert", "-", stdin=data).stdout.endswith(RULES.decode())
