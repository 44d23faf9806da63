"""Recipes that several test files build."""

AWKWARD = r"""
name = "it's: a \"show\" #1"
quality = "draft"
size = 17

[[display]]
name = "Suite #2: \"left\", {wall}"
gamut = "P3-D65"
encoding = "pq"

[[look]]
name = "50% of $warm + [cool] #2"
slope = [1.05, 1, 0.95]

[[look]]
name = "null"
file = "fade.cube"

[[view]]
name = "-Day, \"for\" night: #1 $SHOT 100% | été/../x\nsecond line"
displays = ["sRGB", "Suite #2"]
looks = ["50% of $warm + [cool] #2", "null"]

[[view]]
name = "!<View> *true"
displays = ["sRGB", "PQ"]
"""

VIEW = '[[view]]\nname = "Show"\ndisplays = ["sRGB"]\n'

# Neither reference space is ours: the scene's is ACEScg, and the display's is XYZ in nits.
STUDIO = """ocio_profile_version: 2
environment: {SHOT: a}
search_path: [luts, shots/$SHOT]
roles: {default: working, scene_linear: working, aces_interchange: archive, cie_xyz_d65_interchange: xyz}
displays:
  Monitor:
    - !<View> {name: Film, colorspace: film}
    - !<View> {name: Graded, colorspace: film, looks: shot}
  sRGB:
    - !<View> {name: Film, colorspace: film}
active_displays: [Monitor, sRGB]
active_views: [Graded, Film]
looks:
  - !<Look> {name: shot, process_space: working, transform: !<FileTransform> {src: grade.spimtx}}
view_transforms:
  - !<ViewTransform> {name: plain, from_scene_reference: !<MatrixTransform> {}}
display_colorspaces:
  - !<ColorSpace>
    name: xyz
    to_display_reference: !<MatrixTransform> {matrix: [100, 0, 0, 0, 0, 100, 0, 0, 0, 0, 100, 0, 0, 0, 0, 1]}
colorspaces:
  - !<ColorSpace> {name: working}
  - !<ColorSpace> {name: archive, from_scene_reference: !<BuiltinTransform> {style: ACEScg_to_ACES2065-1}}
  - !<ColorSpace> {name: film, from_scene_reference: !<FileTransform> {src: film.cube}}
  - !<ColorSpace> {name: outside, to_scene_reference: !<FileTransform> {src: ../../half.spimtx}}
"""


def write_studio(folder, text=STUDIO):
    """A studio's config in folder/studio, with LUTs beside it, in shot folders and above it."""
    gains = {"studio/shots/a/grade": 2, "studio/shots/b/grade": 3, "half": 0.5}
    files = {f"{name}.spimtx": f"{g} 0 0 0\n0 {g} 0 0\n0 0 {g} 0\n" for name, g in gains.items()}
    files |= {"studio/config.ocio": text, "studio/luts/film.cube": "LUT_1D_SIZE 3\n0 0 0\n.8 .8 .8\n1 1 1\n"}
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(content)
    return folder / "studio" / "config.ocio"
