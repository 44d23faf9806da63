"""OpenColorIO configs: assembling ours, and reading other people's."""
