"""Pouli, Artusi, Banterle, Akyüz, Seidel and Reinhard, "Color Correction for Tone Reproduction" (2013)."""
