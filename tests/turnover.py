"""Files as editorial sends them, and the ASC's formula for what they should do."""

import numpy as np

from tests import oracle

TIMES = "01:00:00:00 01:00:01:00 01:00:00:00 01:00:01:00"
URN = "urn:ampas:aces:transformId:v1.5:"
RGC = f"<transformId>{URN}LMT.Academy.ReferenceGamutCompress.a1.v1.0</transformId>"
LUT = "LUT_1D_SIZE 2\nLUT_1D_INPUT_RANGE -1 2\n-0.9 -0.9 -0.9\n1.8 1.8 1.8\n"  # a gain of 0.9
HALF = (
    '<ProcessList compCLFversion="3.0" id="half"><Matrix inBitDepth="32f" outBitDepth="32f">'
    '<Array dim="3 3">0.5 0 0 0 0.5 0 0 0 0.5</Array></Matrix></ProcessList>'
)


def sop(slope):
    return f"({slope} 1.0 0.9)(0.01 -0.02 0.0)(1.0 1.1 0.95)"


def cdl_lines(slope):
    return f"*ASC_SOP {sop(slope)}\n*ASC_SAT 0.8\n"


def event(number, reel="A001", kind="C", tracks="V"):
    return f"{number:03}  {reel:8} {tracks:5} {kind:8} {TIMES}\n"


def edl(slopes):
    """A clip whose slope is None has no grade."""
    return "TITLE: Cut\nFCM: NON-DROP FRAME\n\n" + "".join(
        f"{event(number)}* FROM CLIP NAME:  {name}\n{cdl_lines(slope) if slope else ''}"
        for number, (name, slope) in enumerate(slopes.items(), 1)
    )


def ale(*rows, columns="Name\tASC_SOP\tASC_SAT"):
    return "\n".join(
        ["Heading", "FIELD_DELIM\tTABS", "FPS\t25", "", "Column", columns, "", "Data", *rows, ""]
    )


def nodes(slope):
    return (
        f"<SOPNode><Slope>{slope} 1 0.9</Slope><Offset>0.01 -0.02 0</Offset><Power>1 1.1 0.95</Power>"
        "</SOPNode><SatNode><Saturation>0.8</Saturation></SatNode>"
    )


def cc(slope, name=""):
    return f'<ColorCorrection id="{name}">{nodes(slope)}</ColorCorrection>\n'


def ccc(slopes):
    body = "".join(map(cc, slopes.values(), slopes))
    return f"<ColorCorrectionCollection>\n{body}</ColorCorrectionCollection>"


def amf_cdl(slope):
    space = f"<transformId>{URN}ACEScsc.Academy.ACEScct_to_ACES.a1.0.3</transformId>"
    return (
        f"<cdlWorkingSpace><fromCdlWorkingSpace>{space}</fromCdlWorkingSpace></cdlWorkingSpace>{nodes(slope)}"
    )


def amf(clip, *looks, applied=(), uuid=""):
    stages = [("true", look) for look in applied] + [("false", look) for look in looks]
    body = "".join(f'<lookTransform applied="{truth}">{look}</lookTransform>' for truth, look in stages)
    return (
        f'<acesMetadataFile version="2.0"><amfInfo><uuid>urn:uuid:{uuid}</uuid></amfInfo>'
        f"<clipId><clipName>{clip}</clipName></clipId>"
        f"<pipeline>{body}</pipeline></acesMetadataFile>"
    )


def slopes(grades):
    """The red slope of each shot's first CDL."""
    cdls = {
        name: [step.source for step in shot.steps if hasattr(step.source, "slope")]
        for name, shot in grades.shots.items()
    }
    return {name: found[0].slope[0] if found else None for name, found in cdls.items()}


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(text if isinstance(text, bytes) else text.encode())


def cube(function, size=17):
    """The text of a plain bake."""
    codes = np.indices([size] * 3).reshape(3, -1).T[:, ::-1] / (size - 1)
    return f"LUT_3D_SIZE {size}\n" + "".join(f"{r:.6f} {g:.6f} {b:.6f}\n" for r, g, b in function(codes))


def in_log(function):
    """A function of ACES2065-1 colours, as one of ACEScct."""
    into, back = (oracle.OFFICIAL.getProcessor(*ends) for ends in (("ACEScct", "aces"), ("aces", "ACEScct")))
    return lambda codes: oracle.run(back, function(oracle.run(into, codes)))


def shown(aces, display="Rec.1886 Rec.709 - Display"):
    view = "ACES 2.0 - SDR 100 nits (Rec.709)"
    return oracle.run(oracle.OFFICIAL.getProcessor("aces", display, view, oracle.FORWARD), aces).clip(0, 1)


def view_cube(slope=None, space="ACEScct"):
    """ACES 2.0 in SDR, after the CDL of these files if there is a `slope`."""

    def view(codes):
        aces = oracle.run(oracle.OFFICIAL.getProcessor(space, "aces"), codes)
        return shown(graded(aces, slope) if slope else aces)

    return cube(view)


def graded(aces, slope, space="ACEScct", clamp=False, gain=1):
    """The CDL of these files, and then a gain, both in `space`."""
    codes = oracle.run(oracle.OFFICIAL.getProcessor("ACES2065-1", space), aces)
    codes = codes * [slope, 1, 0.9] + [0.01, -0.02, 0]
    codes = codes.clip(0, 1) if clamp else codes
    codes = np.where(codes > 0, np.abs(codes) ** [1, 1.1, 0.95], codes)
    luma = (codes @ [0.2126, 0.7152, 0.0722])[..., None]
    codes = luma + 0.8 * (codes - luma)
    codes = codes.clip(0, 1) if clamp else codes
    return oracle.run(oracle.OFFICIAL.getProcessor(space, "ACES2065-1"), gain * codes)


def compressed(aces):
    look = oracle.OFFICIAL.getLook("ACES 1.3 Reference Gamut Compression")
    return oracle.apply(look.getTransform(), aces)


def assert_close(found, wanted, tolerance=3e-4):
    """As a share of each colour's brightest channel."""
    assert (np.abs(found - wanted) <= 1e-6 + tolerance * np.abs(wanted).max(axis=-1, keepdims=True)).all()


ODD = "Café (take 2) & b"
FILES = {
    "cut.edl": edl({"sh010": 1.1, "sh010A": 1.2, ODD: 0.9, "slate": None}),
    "own/sh010A.cube": LUT,
    "amf/a.amf": amf("sh030", RGC, amf_cdl(1.05), "<file>half.clf</file>", applied=[amf_cdl(2)]),
    "amf/half.clf": HALF,
}
SMALL = 'quality = "draft"\nsize = 17\n'
VIEWS = (
    '[[view]]\nname = "Graded"\nlooks = ["Shot grade"]\ndisplays = ["sRGB"]\n'
    '[[view]]\nname = "Plain"\ndisplays = ["sRGB"]\n'
)
GRADES = '[grades]\nfiles = ["cut.edl", "own/*.cube", "amf/*"]\n'
EXPECTED = {  # from ACES2065-1 to ACES2065-1, by shot
    "sh010": lambda aces: graded(aces, 1.1),
    "sh010A": lambda aces: graded(aces, 1.2, gain=0.9),
    ODD: lambda aces: graded(aces, 0.9),
    "sh030": lambda aces: graded(compressed(aces), 1.05) / 2,
    "slate": lambda aces: aces,
}
