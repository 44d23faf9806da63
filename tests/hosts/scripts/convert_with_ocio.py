"""Runs under any OpenColorIO: puts samples through every view, space, look and named transform."""

import json
import sys
from pathlib import Path

import numpy as np
import PyOpenColorIO as ocio

config = ocio.Config.CreateFromFile(sys.argv[1])
config.validate()
samples, out = np.load(sys.argv[2]), Path(sys.argv[3])
pixels, operators = {}, {}


def convert(key, transform, colours, direction=ocio.TRANSFORM_DIR_FORWARD):
    processor = config.getProcessor(transform, direction)
    pixels[key] = np.array(colours, np.float32, order="C")
    processor.getDefaultCPUProcessor().applyRGB(pixels[key])
    return processor


for display in config.getDisplays():
    for view in config.getViews(display):
        key, transform = f"view|{display}|{view}", ocio.DisplayViewTransform("ACEScg", display, view)
        optimised = convert(key, transform, samples["scene"]).getOptimizedProcessor(ocio.OPTIMIZATION_DEFAULT)
        operators[key] = [
            "half-domain LUT"
            if isinstance(step, ocio.Lut1DTransform) and step.getInputHalfDomain()
            else type(step).__name__
            for step in optimised.createGroupTransform()
        ]
        convert(f"inverse|{display}|{view}", transform, samples["codes"], ocio.TRANSFORM_DIR_INVERSE)
for space in config.getColorSpaceNames(ocio.SEARCH_REFERENCE_SPACE_ALL, ocio.COLORSPACE_ALL):
    convert(f"from|{space}", ocio.ColorSpaceTransform(space, "ACEScg"), samples["codes"])
    convert(f"to|{space}", ocio.ColorSpaceTransform("Linear Rec.709 (sRGB)", space), samples["codes"])
for name in config.getNamedTransformNames():
    convert(f"curve|{name}", ocio.ColorSpaceTransform(name, "ACEScg"), samples["codes"])
for look in config.getLookNames():
    convert(f"look|{look}", ocio.LookTransform("ACEScg", "ACEScg", look), samples["scene"])

np.save(out / "pixels.npy", np.concatenate([values[None] for values in pixels.values()]))
facts = {"version": ocio.GetVersion(), "keys": list(pixels), "operators": operators}
(out / "facts.json").write_text(json.dumps(facts), "utf-8")
