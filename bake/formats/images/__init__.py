"""Image files: their pixels, channels, windows and colour tags, in and out."""
