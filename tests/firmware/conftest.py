import pytest

from support.leg_bench import LinkBench


@pytest.fixture
def bench(monkeypatch):
    return LinkBench(monkeypatch)
