"""Fill the SVG and HTML templates. Every value is escaped unless it is marked as markup."""

from __future__ import annotations

from functools import cache
from typing import Any

import jinja2
from markupsafe import Markup

from bnsense.errors import safe
from bnsense.network.sensors import is_plain
from bnsense.views.words import counted, number


def _finalize(value: object) -> object:
    if isinstance(value, float):
        return f"{value:.1f}".removesuffix(".0")
    if isinstance(value, str) and not isinstance(value, Markup):
        return safe(value)
    return value


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("bnsense.views"),
        autoescape=True,
        finalize=_finalize,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(counted=counted, number=number)
    environment.tests["plain"] = is_plain
    return environment


def filled(template: str, **values: Any) -> Markup:
    """Fill the template of this name with these values."""
    return Markup(_environment().get_template(template).render(values))
