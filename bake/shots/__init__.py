"""A LUT for each shot: its plates, the stored analysis of them, and how well a LUT stands in for it."""
