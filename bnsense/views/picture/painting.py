"""An SVG as PNG or PDF, by way of a Typst document whose one page is that picture.

Typst needs no system library and brings a font of its own. Its PDF has vectors and embedded text. The SVG
reaches it as data, so no user's text is ever read as Typst's own language.
"""

from __future__ import annotations

import math
import re
import struct
import tempfile
import zlib

from bnsense.errors import Error, Warn
from bnsense.logic.solvers.budget import TimeLimit
from bnsense.messages import Message, Option
from bnsense.views.picture.sizing import MILLIMETRES_IN_AN_INCH, PIXELS_IN_AN_INCH

_DOCUMENT = b"""
#set document(date: none)
#set page(width: auto, height: auto, margin: 0pt)
#image(bytes(sys.inputs.svg), format: "svg", width: float(sys.inputs.inches) * 1in)
"""
# Journals ask for 300. A large picture gets fewer, so that it takes no more than about 100 MB to paint.
_DOTS_PER_INCH, _MOST_DOTS = 300, 25_000_000
# A slow machine paints the first number in a second. The second is painted even when time is up.
_DOTS_IN_A_SECOND, _DOTS_IN_NO_TIME = 8_000_000, 4_000_000
# The bytes of a PNG's signature and of its first chunk, which every other chunk must follow.
_PNG_HEADER = 33


def painted(svg: str, form: str, time_limit: TimeLimit, warn: Warn) -> str | bytes:
    """Return the picture in this format, which is "svg", "png" or "pdf"."""
    if form == "svg":
        return svg
    width, height = _inches_of(svg)
    usual_dpi = min(_DOTS_PER_INCH, math.sqrt(_MOST_DOTS / (width * height)))
    dots_in_time = _DOTS_IN_NO_TIME + _DOTS_IN_A_SECOND * time_limit.seconds_left
    dpi = min(usual_dpi, math.sqrt(dots_in_time / (width * height)))
    if form == "png" and dpi < usual_dpi:
        warn(
            Message(
                "time is short, so this PNG has a lower resolution; raise ",
                Option("timeout"),
                ", or write PDF or SVG",
            )
        )
    data = typeset(_DOCUMENT, {"svg": svg, "inches": f"{width:.4f}"}, form, dpi, other_format="SVG")
    return _with_its_resolution(data, dpi) if form == "png" else data


def typeset(
    document: bytes, inputs: dict[str, str], form: str, dpi: float | None = None, *, other_format: str
) -> bytes:
    """Compile a document of our own with these inputs. If that fails, the hint names the `other_format`."""
    import typst  # Slow to import.

    # Typst may read below its root, and is to find nothing there.
    with tempfile.TemporaryDirectory() as root:
        compiler = typst.Compiler(document, root, sys_inputs=inputs)
        try:
            data = compiler.compile(format="png" if form == "png" else "pdf", ppi=dpi)
        except typst.TypstError as fault:
            cause = f"this cannot be written as {form.upper()}: {fault}"
            raise Error(cause, hint=f"write it as {other_format}") from None
    assert isinstance(data, bytes)
    return data


def _inches_of(svg: str) -> tuple[float, float]:
    size = re.search(r' width="([\d.]+)(mm)?" height="([\d.]+)', svg)
    assert size
    in_an_inch = MILLIMETRES_IN_AN_INCH if size[2] else PIXELS_IN_AN_INCH
    return float(size[1]) / in_an_inch, float(size[3]) / in_an_inch


def _with_its_resolution(png: bytes, dpi: float) -> bytes:
    """Add the chunk from which a word processor takes the printed size. Typst 0.14 writes none."""
    if b"pHYs" in png.partition(b"IDAT")[0]:
        return png
    dots_in_a_metre, unit_is_the_metre = round(1000 * dpi / MILLIMETRES_IN_AN_INCH), 1
    content = struct.pack(">IIB", dots_in_a_metre, dots_in_a_metre, unit_is_the_metre)
    named = b"pHYs" + content
    chunk = struct.pack(">I", len(content)) + named + struct.pack(">I", zlib.crc32(named))
    return png[:_PNG_HEADER] + chunk + png[_PNG_HEADER:]
