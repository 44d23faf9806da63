import pytest


@pytest.fixture(scope="session")
def final_config(cli, tmp_path_factory):
    """The config of the default build, as users get it."""
    folder = tmp_path_factory.mktemp("final")
    result = cli("build", "--out", folder)
    assert result.returncode == 0, result.stderr
    return folder / "configs" / "config.ocio"
