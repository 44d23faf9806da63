import pytest

from bake.errors import BakeError
from bake.imaging.apply import apply
from bake.imaging.routes import Baked, Exact
from bake.imaging.sequences import Frame
from bake.recipe.load import load_plan
from tests.images.files import SDR, SRGB


@pytest.fixture(scope="session")
def render():
    """Applies a view to one file, by default through the reference, and returns the note and warnings."""
    plan = load_plan()

    def run(source, output, display=SRGB, view=SDR, config=None, **options):
        route = Baked(str(config), display, view, None) if config else Exact(plan, display, view, None)
        outcome = apply([Frame(source, output)], route, **options)
        for failure in outcome.failures.values():
            raise BakeError(failure)
        return "".join(outcome.notes), " ".join(outcome.warnings)

    return run
