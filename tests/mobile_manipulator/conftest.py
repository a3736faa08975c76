import pytest

from descriptions.loader import load_robot


@pytest.fixture(scope="session")
def robot():
    return load_robot("rover")
