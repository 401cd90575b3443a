import pytest
from hypothesis import HealthCheck, settings

from tests.weeks import write_week

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture
def week(tmp_path):
    """Writes the shuttle week, with some tables replaced, and gives its folder."""
    return lambda **tables: write_week(tmp_path / "week", **tables)
