"""The wiring as a picture, and any SVG as PNG or PDF."""

FIGURE_FORMATS = {"svg": ".svg", "png": ".png", "pdf": ".pdf"}
PICTURE_FORMATS = {"svg": ".svg", "dot": ".dot"} | FIGURE_FORMATS
