"""`[tolerance]`: the errors over which `bake validate` fails."""

from bake.recipe.fields import Positive, Table


class Tolerances(Table):
    """In ΔE ITP. A key that is left out takes the default for the build's quality."""

    forward: Positive | None = None
