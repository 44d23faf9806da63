"""Files in and out: LUTs, shaders, images and text."""
