"""Bake renderings into LUTs and OpenColorIO configs."""

from bake.version import __version__

__all__ = ["__version__"]
