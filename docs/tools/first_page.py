"""python first_page.py PDF PNG: paint the lab's sheet for the manual, which cannot show a PDF."""

import sys

import pypdfium2

# Dots for each point, and shades: enough to read 7 points, in a small file.
_SCALE, _COLOURS = 2, 64

if __name__ == "__main__":
    page = pypdfium2.PdfDocument(sys.argv[1])[0]
    page.render(scale=_SCALE).to_pil().quantize(_COLOURS).save(sys.argv[2], optimize=True)
