"""`bake init --from`: a recipe for a turnover."""
