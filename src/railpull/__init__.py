"""Find the cheapest way to pull a workshop's order of freight cars from a flat yard.

The names in `__all__` are the public interface. Modules that begin with `_` are private.
"""

import importlib as _importlib
import typing as _typing

__version__ = "0.3.0"

if _typing.TYPE_CHECKING:
    from railpull._api import *  # noqa: F403
else:
    # The names load on first use, so that each command starts with only what it needs.

    def __getattr__(name):
        if name == "__all__" or not name.startswith("_"):
            api = _importlib.import_module("railpull._api")
            if name in ("__all__", *api.__all__):
                return getattr(api, name)
        raise AttributeError(f"module 'railpull' has no attribute {name!r}")

    def __dir__():
        return [*globals(), *__getattr__("__all__")]
