"""Fills the HTML and SVG templates. Everything is escaped unless it is marked as markup."""

import functools
import re

import jinja2

from railpull._model.names import counted, format_number

# XML forbids these even when escaped, and a viewer refuses the whole picture for one of them.
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


@functools.cache
def _environment(package: str) -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(package),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(plain=format_number, counted=counted)
    return environment


def render(template: str, package: str = "railpull._report", /, **values: object) -> str:
    """Fills a template from the folder `templates` of that package."""
    return _NOT_XML.sub("\ufffd", _environment(package).get_template(template).render(values))
