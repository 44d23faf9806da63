"""Finds and runs the real programs that `.ci/install-hosts` installs."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

SCRIPTS = Path(__file__).parent / "scripts"
_CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
_HOSTS = Path(os.environ.get("BAKE_HOSTS_DIR") or _CACHE / "ocio-bake" / "hosts")


def missing(name, level="quick"):
    """Skip the test, or fail it if BAKE_REQUIRE_HOSTS (quick or all) says that the host should be there."""
    reason = f"{name} is not installed: run .ci/install-hosts {level}"
    if os.environ.get("BAKE_REQUIRE_HOSTS") in (level, "all"):
        pytest.fail(reason)
    pytest.skip(reason)


def program(name):
    return shutil.which(name) or missing(name)


def environment(name, level="quick"):
    """The Python of a host that has its own virtual environment."""
    if level == "all" and os.environ.get("BAKE_REQUIRE_HOSTS") == "quick":
        pytest.skip(f"{name} is not among the quick hosts")
    return (
        _HOSTS / name / "bin" / "python" if (_HOSTS / name / "installed").exists() else missing(name, level)
    )


def run(*command, **variables):
    """Everything that the program printed. It sees none of the caller's OpenColorIO or Python settings."""
    inherited = {
        key: value for key, value in os.environ.items() if not key.startswith(("OCIO", "PYTHON", "SHOT"))
    }
    result = subprocess.run(
        list(map(str, command)),
        env=inherited | {key: str(value) for key, value in variables.items()},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
        timeout=600,
    )
    assert result.returncode == 0, result.stdout
    return result.stdout


def black_code(display):
    """The code value for no light, which ST 2084 puts a hair above 0."""
    return 7.31e-7 if "PQ" in display or "ST2084" in display else 0
