"""`[[look]]`: CDL values or a LUT file."""

from bake.recipe.fields import Name, Table


class LookSpec(Table):
    name: Name
