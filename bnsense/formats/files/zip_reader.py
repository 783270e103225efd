"""Unpack the members of a zip archive, and never more than each declares.

zipfile cuts a member to its declared size only after it has unpacked a whole piece. With bzip2, a piece of
600 bytes can be a gigabyte. So here it gets the packed bytes a few at a time, and the unpacked ones are
counted.
"""

from __future__ import annotations

import copy
import io
import zipfile

# bzip2 needs more than this for one block, which unpacks to 46 MB at most.
_PACKED_BYTES_AT_ONCE = 24
_UNPACKED_BYTES_AT_ONCE = 2**20
# With these methods, zipfile itself unpacks no more than it is asked for.
_BOUNDED_METHODS = zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED


class _Trickle(io.BytesIO):
    """Bytes that can be made to come only a few at a time."""

    is_slowed = False

    def read(self, size: int | None = -1, /) -> bytes:
        if self.is_slowed and size is not None:
            size = min(size, _PACKED_BYTES_AT_ONCE)
        return super().read(size)


class ZipReader:
    """The `members` of an archive. Faults are raised as zipfile and its decompressors raise them."""

    def __init__(self, data: bytes) -> None:
        self._packed = _Trickle(data)
        self._archive = zipfile.ZipFile(self._packed)
        self.members = self._archive.infolist()

    def named(self, name: str) -> zipfile.ZipInfo | None:
        """Return the member of this name, if there is one."""
        return next((member for member in reversed(self.members) if member.filename == name), None)

    def unpacked(self, member: zipfile.ZipInfo) -> bytes:
        """Return the bytes of a member, whose declared size the caller has checked."""
        # One more byte shows a member that is larger than it declares.
        probe = copy.copy(member)
        probe.file_size += 1
        content = io.BytesIO()
        with self._archive.open(probe) as stream:
            assert isinstance(stream, zipfile.ZipExtFile)
            self._packed.is_slowed = member.compress_type not in _BOUNDED_METHODS
            try:
                while piece := stream.read1(_UNPACKED_BYTES_AT_ONCE):
                    content.write(piece)
            finally:
                self._packed.is_slowed = False
        if content.tell() > member.file_size:
            raise zipfile.BadZipFile(f'"{member.filename}" is larger than it declares')
        return content.getvalue()
