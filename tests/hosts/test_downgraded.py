"""Downgraded configs in real old hosts, beside their sources in the installed OpenColorIO."""

import json
import os
import re
import shutil
import sys

import numpy as np
import PyOpenColorIO as ocio
import pytest

from bake.build.downgrade import downgrade
from bake.ocio.config_io import view_space
from bake.reference.difference import delta_e_itp
from bake.reference.displays import SRGB
from bake.verify.validate import validate
from tests import oracle
from tests.config.foreign import NEWEST, NEWEST_FILES, opened, write_config
from tests.hosts.blender import COMPLAINT, read, render
from tests.hosts.programs import SCRIPTS, run
from tests.hosts.test_blender import own_config
from tests.hosts.test_opencolorio import python_with

pytestmark = pytest.mark.hosts

BUILT_IN = [f"ocio://{name}" for name, *_ in ocio.BuiltinConfigRegistry().getBuiltinConfigs()]
# The latest cg config has every kind of item that the others have, and four bakes in place of eleven.
QUICK = ("ocio://cg-config-v5.0.0_aces-v2.1_ocio-v2.6", "ocio://studio-config-v2.2.0_aces-v1.3_ocio-v2.4")


@pytest.fixture(scope="module")
def downgraded(tmp_path_factory):
    """A source, its downgraded config and the build. All share one folder, and so their bakes."""
    folder, done = tmp_path_factory.mktemp("downgraded"), {}

    def make(name, minor=1):
        if name not in (*QUICK, "newest") and os.environ.get("BAKE_REQUIRE_HOSTS") == "quick":
            pytest.skip(f"{name} is not among the quick configs")
        if (name, minor) not in done:
            source = own_config("5.0") if name == "blender" else name
            source = write_config(folder, NEWEST, **NEWEST_FILES) if name == "newest" else source
            built = downgrade(str(source), folder, profile=(2, minor), keep_old=True).build
            done[name, minor] = (
                source,
                shutil.copy(built.config, folder / "configs" / f"{len(done)}.ocio"),
                built,
            )
        return done[name, minor]

    return make


def shown(python, config, folder):
    folder.mkdir()
    codes = np.random.default_rng(0).uniform(0.1, 1, (500, 3))
    np.savez(folder / "samples.npz", scene=oracle.scene_colours(5000), codes=codes)
    log = run(python, SCRIPTS / "show_with_ocio.py", config, folder / "samples.npz", folder)
    keys = map(tuple, json.loads((folder / "keys.json").read_text()))
    return dict(zip(keys, np.load(folder / "pixels.npz").values(), strict=True)), log


def p99(source, display, view, codes, wanted):
    """The source decodes both. An sRGB display stands in where a view has no display colour space."""
    space, pair = view_space(source, display, view), [each.clip(0, 1) for each in (codes, wanted)]
    if space.getReferenceSpaceType() != ocio.REFERENCE_SPACE_DISPLAY:
        return np.percentile(delta_e_itp(*map(SRGB.decode, pair)), 99)
    pair = [each.clip(0) for each in (codes, wanted)] if space.getEncoding() == "edr-video" else pair
    decode = source.getProcessor(space.getName(), "cie_xyz_d65_interchange")
    return np.percentile(delta_e_itp(*(oracle.run(decode, each) for each in pair)), 99)


@pytest.mark.parametrize(
    ("name", "minor"),
    [*((name, 1) for name in (*BUILT_IN, "blender", "newest")), *((QUICK[0], minor) for minor in (2, 3, 4))],
)
def test_old_opencolorio_loads_it_without_a_word_and_shows_the_sources_colours(
    downgraded, tmp_path, name, minor
):
    source, config, _ = downgraded(name, minor)
    found, log = shown(python_with(f"2.{minor}"), config, tmp_path / "old")
    wanted, _ = shown(sys.executable, source, tmp_path / "new")
    theirs = opened(source)
    # The first cg config lists inactive spaces that it lacks, and 2.1 says so of the original too.
    assert [line for line in log.splitlines() if "Inactive" not in line] == []
    assert list(found) == list(wanted)
    views = {key: p99(theirs, *key, found[key], wanted[key]) for key in found if len(key) == 2}
    print(f"{name} in 2.{minor}: {len(views)} views, worst p99 {max(views.values()):.2f}")
    assert {key: error for key, error in views.items() if not error < 0.5} == {}
    for key in found.keys() - views:
        scale = np.abs(wanted[key]).max(axis=1, keepdims=True) + 1e-3
        assert np.percentile(np.abs(found[key] - wanted[key]) / scale, 99) < 2e-3, key


@pytest.mark.parametrize("name", ["ocio://studio-config-latest", "blender"])
def test_it_passes_validation(downgraded, tmp_path, name):
    source, _, built = downgraded(name)
    downgrade(str(source), built.folder, keep_old=True)  # makes it the folder's build again
    assert validate(built.folder, reports=tmp_path).problems == []


@pytest.mark.parametrize("name", [*BUILT_IN, "blender"])
def test_blender_3_4_saves_what_the_source_shows(downgraded, tmp_path, name):
    source, config, _ = downgraded(name)
    source = opened(source)
    # The renderings of the first and the last display.
    displays = [list(source.getDisplays())[index] for index in (0, -1)]
    views = [(d, view) for d in displays for view in source.getViews(d) if re.match("ACES|AgX", view)]
    folder, _, log = render("3.4", config, views, tmp_path)
    assert not re.search(COMPLAINT, log), log
    linear = read(folder / "linear.exr")
    assert views
    for index, (display, view) in enumerate(views):
        wanted = oracle.run(source.getProcessor("scene_linear", display, view, oracle.FORWARD), linear)
        assert p99(source, display, view, read(folder / f"{index}.png"), wanted) < 0.5, (display, view)
