"""Single LUT files, from any input space to any view or back."""
