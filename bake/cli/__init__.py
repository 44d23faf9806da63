"""Arguments and printing. Commands import the rest of the package only when they run."""
