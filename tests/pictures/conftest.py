import pytest

from bake.errors import BakeError
from bake.pictures.apply import Batch, apply
from bake.plates.sequences import Frame
from bake.recipe.load import load_plan
from tests.pictures.files import SDR, SRGB
from tests.pipelines import named


@pytest.fixture(scope="session")
def render():
    """Applies a view to one file, by default through the reference, and returns the note and warnings."""
    plan = load_plan()

    def run(source, output, display=SRGB, view=SDR, config=None, space=None, inverse=False, **options):
        pipeline = named(str(config) if config else plan, display, view, space=space, inverse=inverse)
        outcome = apply([Batch([Frame(source, output)], lambda: pipeline)], **options)
        for failure in outcome.failures.values():
            raise BakeError(failure)
        return "".join(outcome.notes), " ".join(outcome.warnings)

    return run
