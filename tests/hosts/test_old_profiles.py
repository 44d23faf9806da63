"""Profiles 1 and 2.0 in the real OpenColorIO 1.1.1 and 2.0, whose ways a later library hides."""

import json
import shutil
import zipfile

import numpy as np
import PyOpenColorIO as ocio
import pytest

from bake.measure.config_colours import scene_light
from bake.recipe.load import load_plan
from bake.reference.difference import delta_e_itp
from bake.reference.displays import BT1886, DISPLAYS, SRGB
from bake.sources.view_choice import TARGETS
from tests import old_profiles, oracle
from tests.hosts.old_ocio import Job, OldOcio
from tests.hosts.programs import SCRIPTS, environment, run

pytestmark = pytest.mark.hosts

_RNG = np.random.default_rng(0)
AP1 = 0.54 * _RNG.dirichlet([1, 1, 1], 128**2) * 2 ** _RNG.uniform(-8, 10, (128**2, 1))
NATURAL = 0.54 * _RNG.dirichlet([6, 6, 6], 128**2) * 2 ** _RNG.uniform(-6, 5, (128**2, 1))
WIDE = np.r_[AP1[:4000], AP1[:1000] - 0.2 * AP1[:1000].max(axis=1, keepdims=True), [[0, 0, 0], [3e4] * 3]]


@pytest.fixture(scope="module", params=["1", "2.0"])
def old(request, tmp_path_factory):
    return OldOcio(request.param, tmp_path_factory.mktemp("old"))


@pytest.fixture(scope="module")
def config(old, cli, final_config, tmp_path_factory):
    folder = shutil.copytree(final_config.parents[1], tmp_path_factory.mktemp("profile") / "build")
    result = cli("build", "--profile", old.profile, "--out", folder)
    assert result.returncode == 0, result.stderr
    return folder / "configs" / "config.ocio"


def p99(errors):
    return np.percentile(errors, 99)


def test_every_view_is_the_default_builds_both_ways(old, config, final_config):
    modern = ocio.Config.CreateFromFile(str(final_config))
    pairs = [(display, view.name) for view in load_plan().views for display in view.displays]
    views = [modern.getProcessor("ACEScg", display.name, view, oracle.FORWARD) for display, view in pairs]
    wanted = [oracle.run(view, WIDE) for view in views]
    jobs = [Job("view", ("ACEScg", display.name, view), WIDE) for display, view in pairs]
    jobs += [job._replace(kind="inverse", colours=codes) for job, codes in zip(jobs, wanted, strict=True)]
    results = old.results(config, jobs)
    assert old.said == f"{SRGB.name}\t{TARGETS['sdr'][1]}\n"  # the defaults, and no warning
    for index, (display, view) in enumerate(pairs):
        back = modern.getProcessor("ACEScg", display.name, view, oracle.INVERSE)
        returned = (
            oracle.run(views[index], each)
            for each in (results[len(pairs) + index], oracle.run(back, wanted[index]))
        )
        for pair in ((results[index], wanted[index]), returned):
            error = delta_e_itp(*(display.decode(codes.clip(0, 1)) for codes in pair))
            print(f"{old.profile}, {view} on {display.name}: p99 {p99(error):.3f}, worst {error.max():.3f}")
            assert p99(error) < 0.05 and error.max() < 0.3


def test_every_space_and_alias_is_the_official_one_both_ways(old, config, final_config):
    modern = ocio.Config.CreateFromFile(str(final_config))
    owners = [*modern.getColorSpaces(), *modern.getNamedTransforms()]
    names = [name for each in owners for name in (each.getName(), *each.getAliases())]
    colours, jobs = NATURAL[:500].clip(0, 1), []
    for name in names:
        codes = oracle.run(modern.getProcessor("ACEScg", name), colours)
        jobs += [Job("space", ("ACEScg", name), colours), Job("space", (name, "ACEScg"), codes)]
    results = old.results(config, jobs)
    for name, there, back, job in zip(names, results[::2], results[1::2], jobs[1::2], strict=True):
        decode = modern.getProcessor(name, "ACEScg")
        for found in (oracle.run(decode, there), back):
            np.testing.assert_allclose(found, oracle.run(decode, job.colours), 1e-3, 2e-4, err_msg=name)


def test_the_gamut_compression_is_near_the_exact_one(old, config):
    look = "ACES 1.3 Reference Gamut Compression"
    (found,) = old.results(config, [Job("look", ("ACEScg", look), WIDE)])
    exact = oracle.run(oracle.OFFICIAL.getProcessor(ocio.LookTransform("ACEScg", "ACEScg", look)), WIDE)
    to_aces = oracle.OFFICIAL.getProcessor("ACEScg", "ACES2065-1")
    error = delta_e_itp(*(scene_light(oracle.run(to_aces, each)) for each in (found, exact)))
    print(f"{old.profile}: mean {error.mean():.2f}, p99 {p99(error):.2f}")
    assert p99(error) < 1.5


def test_a_packed_show_has_its_lut_looks_and_shots(old, cli, tmp_path):
    modern = old_profiles.build_show(cli, tmp_path, old.profile)
    assert cli("pack", "show.zip", "--from", "old", cwd=tmp_path).returncode == 0
    zipfile.ZipFile(tmp_path / "show.zip").extractall(tmp_path / "far")
    cases = old_profiles.SHOW_CASES
    jobs = [Job("view", ("ACEScg", BT1886.name, view), old_profiles.COLOURS, shot) for view, shot in cases]
    *results, unknown = old.results(tmp_path / "far/config.ocio", [*jobs, jobs[-1]._replace(shot="sh999")])
    assert "sh999" in unknown
    for (view, shot), found in zip(cases, results, strict=True):
        assert old_profiles.show_error(found, modern, view, shot) < 0.5, (view, shot)


@pytest.mark.parametrize("source", ["ocio://cg-config-v2.2.0_aces-v1.3_ocio-v2.4", "ocio://cg-config-latest"])
def test_a_downgraded_config_gives_what_it_was_measured_to(old, cli, tmp_path, source):
    result = cli(
        "downgrade", source, "--profile", old.profile, "--out", tmp_path, "--quality", "draft", "--size", 17
    )
    assert result.returncode == 0, result.stdout + result.stderr
    config = ocio.Config.CreateFromFile(path := str(tmp_path / "configs/config.ocio"))
    pairs = [(d, view) for d in config.getDisplays() for view in config.getViews(d) if view != "Raw"]
    results = old.results(path, [Job("view", ("ACEScg", *pair), NATURAL[:2000]) for pair in pairs])
    assert len(old.said.splitlines()) == 1, old.said
    for pair, found in zip(pairs, results, strict=True):
        wanted = oracle.run(config.getProcessor("ACEScg", *pair, oracle.FORWARD), NATURAL[:2000])
        assert p99(np.abs(found.clip(0, 1) - wanted.clip(0, 1))) < 2e-4, pair


@pytest.mark.parametrize(("size", "limits"), [(32, (1, 4.5)), (64, (0.3, 1.6))])
def test_version_1s_gpu_path(old, config, tmp_path, size, limits):
    if old.profile != "1":
        pytest.skip("version 2's shaders are exact")
    cases = [(TARGETS[name], colours) for name in ("sdr", "hdr1000") for colours in (NATURAL, AP1)]
    jobs = [
        Job(kind, ("ACEScg", *pair), colours) for pair, colours in cases for kind in (f"gpu{size}", "view")
    ]
    results = old.results(config, jobs)
    for index, (_, colours) in enumerate(cases):
        shader = (old.folder / f"{2 * index}.glsl").read_text().replace("texture3D", "texture")
        shader += "uniform sampler3D lut;\nvec4 OCIOMain(vec4 pixel) { return shade(pixel, lut); }"
        arrays = {
            "image": colours.reshape(128, 128, 3),
            "lut": results[2 * index].reshape(size, size, size, 3),
        }
        np.savez(tmp_path / str(index), **{name: each.astype(np.float32) for name, each in arrays.items()})
        (tmp_path / f"{index}.json").write_text(json.dumps({"shader": shader, "samplers": {"lut": True}}))
    run(environment("mesa"), SCRIPTS / "shade_with_mesa.py", tmp_path, LIBGL_ALWAYS_SOFTWARE=1)
    for index, ((display, view), colours) in enumerate(cases):
        pair = np.load(tmp_path / f"{index}.npy").astype(float), results[2 * index + 1]
        error = delta_e_itp(*(DISPLAYS[display].decode(codes.clip(0, 1)) for codes in pair))
        kind = "natural" if colours is NATURAL else "AP1"
        print(f"{size} points, {view}, {kind}: mean {error.mean():.2f}, p99 {p99(error):.2f}")
        assert error.mean() < limits[0] and p99(error) < limits[1]
