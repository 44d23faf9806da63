"""OpenColorIO config assembly."""
