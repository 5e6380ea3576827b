import pytest

from tests.benches.equipment import Lab


@pytest.fixture
def lab():
    with Lab() as equipment:
        yield equipment
