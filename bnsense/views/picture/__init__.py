"""The wiring as a picture."""

PICTURE_FORMATS = {"svg": ".svg", "dot": ".dot", "png": ".png", "pdf": ".pdf"}
