"""Colour mathematics in float64 numpy: no files, no OpenColorIO, no printing."""
