import pytest

from support.servo_bench import Bench


@pytest.fixture
def bench(monkeypatch):
    return Bench(monkeypatch)
