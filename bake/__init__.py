"""Bake renderings into LUTs and OpenColorIO configs.

The names in `__all__` are the public API, described in docs/api.md. Every submodule is internal.
"""

from typing import TYPE_CHECKING, Any

from bake.errors import BakeError
from bake.version import __version__

if TYPE_CHECKING:
    from bake.api import Gamut, Rendering, aces2, build_config, from_function, validate_config, write_luts

__all__ = [
    "BakeError",
    "Gamut",
    "Rendering",
    "__version__",
    "aces2",
    "build_config",
    "from_function",
    "validate_config",
    "write_luts",
]


def __getattr__(name: str) -> Any:
    """Loads numpy on first use, so that `bake --help` does without it."""
    if name not in __all__:
        raise AttributeError(f"module 'bake' has no attribute {name!r}")
    from bake import api

    return getattr(api, name)


def __dir__() -> list[str]:
    return __all__
