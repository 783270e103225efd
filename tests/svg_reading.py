"""Draw a figure as SVG, and read its parts."""

from xml.etree import ElementTree

from support import run

SVG = "{http://www.w3.org/2000/svg}"


def drawn(*words, stdin=None):
    return ElementTree.fromstring(run(*words, "--format", "svg", stdin=stdin).stdout)


def texts(element):
    return [text.text or "" for text in element.iter(f"{SVG}text")]


def groups(root, name):
    return root.findall(f".//{SVG}g[@class='{name}']")


def caption(root):
    return " ".join(text for group in groups(root, "caption") for text in texts(group))
