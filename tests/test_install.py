"""The committed tree installs from a wheel and from a git URL, and builds with no other file."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.oracle import ROOT

pytestmark = pytest.mark.install


def run(*command, cwd):
    environment = {key: value for key, value in os.environ.items() if not key.startswith("PYTHON")}
    result = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, encoding="utf-8")
    assert result.returncode == 0, result.stdout + result.stderr
    return result


def interpreter(version):
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv")).glob(
        f"versions/{version}.*/bin/python"
    )
    for python in filter(None, [shutil.which(f"python{version}"), *pyenv]):
        if subprocess.run([python, "--version"], capture_output=True).returncode == 0:
            return python
    return pytest.skip(f"Python {version} is not installed")


@pytest.fixture(scope="module")
def sources(tmp_path_factory):
    folder, url = tmp_path_factory.mktemp("wheel"), f"git+{ROOT.as_uri()}"
    run(sys.executable, "-m", "pip", "wheel", "--no-deps", url, cwd=folder)
    return {"wheel": next(folder.glob("*.whl")), "git": url}


@pytest.mark.parametrize("version", ["3.11", "3.12", "3.13"])
def test_an_installed_copy_builds_and_validates_without_warnings(version, sources, tmp_path):
    run(interpreter(version), "-m", "venv", "env", cwd=tmp_path)
    programs = tmp_path / "env" / ("Scripts" if os.name == "nt" else "bin")
    for kind, source in sources.items():
        run(programs / "pip", "install", "--no-compile", source, cwd=tmp_path)
        for command in (("build", "--quality", "draft", "--out", kind), ("validate", kind)):
            assert "warning" not in run(programs / "bake", *command, cwd=tmp_path).stderr.lower()
        assert (tmp_path / kind / "reports" / "index.html").is_file()
        run(programs / "pip", "uninstall", "--yes", "ocio-bake", cwd=tmp_path)
