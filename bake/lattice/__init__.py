"""Turns any rendering into chains of LUT operators: shapers, sampling, interpolation, fitting."""
