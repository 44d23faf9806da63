"""The parts of a build: what to bake, the processes that bake it, and the folder that keeps it."""
