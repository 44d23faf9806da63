"""Our errors on Kasson's L* = 50 grid, beside the paper's table. No bar: the paper defines no error."""

import warnings

import numpy as np

from bake.reference.gamuts import REC709
from bake.reference.kasson import MONITOR_GAMMA, Midtones

GAMMA = 0.667
PAPER = {"ntsc": (4.6, 9.6), "shifts": (4.9, 9.7), "red-green": (5.0, 8.9), "green": (5.2, 12.0)}


def main() -> None:
    with warnings.catch_warnings(action="ignore"):  # about its optional packages
        import colour

    steps = np.arange(-60, 61, 10)
    lab = np.array([(50, a, b) for a in steps for b in steps], float)
    rgb = colour.Lab_to_XYZ(lab, REC709.white) @ REC709.from_xyz.T
    inside = ((rgb >= 0) & (rgb <= 1)).all(axis=1)
    codes = rgb[inside] ** (1 / MONITOR_GAMMA)

    def ab(codes: np.ndarray) -> np.ndarray:
        return colour.XYZ_to_Lab(codes**MONITOR_GAMMA @ REC709.to_xyz.T, REC709.white)[:, 1:]

    results = {name: Midtones(GAMMA, name).gamma_corrected(codes) for name in ("exact", *PAPER)}
    results["per channel"] = codes**GAMMA
    print(f"{inside.sum()} of {len(lab)} points are inside Rec.709. Distance in a*, b*, as mean / worst.")
    print(f"{'Luminance':14}{'from exact':>14}{'from input':>14}{'paper':>14}")
    for name, result in results.items():
        distances = (np.linalg.norm(ab(result) - ab(other), axis=1) for other in (results["exact"], codes))
        pairs = [(d.mean(), d.max()) for d in distances] + ([PAPER[name]] if name in PAPER else [])
        print(f"{name:14}" + "".join(f"{f'{mean:.1f} / {worst:.1f}':>14}" for mean, worst in pairs))


if __name__ == "__main__":
    main()
