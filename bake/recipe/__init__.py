"""The recipe: its schema, its messages, and the views that it describes."""
