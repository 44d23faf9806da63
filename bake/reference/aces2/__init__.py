"""The ACES 2.0 output transform, one stage a module."""
