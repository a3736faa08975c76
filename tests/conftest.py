import fcntl
import os
import tempfile
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

_domain_locks = []


def _claim_domain():
    """A DDS domain that no other test run on this machine uses."""
    for domain in range(30, 100):
        lock = (Path(tempfile.gettempdir()) / f"tarsus-test-domain-{domain}.lock").open("a")
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            lock.close()
        else:
            _domain_locks.append(lock)
            return domain
    raise RuntimeError("every DDS domain for tests is taken")


os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"
os.environ["ROS_DOMAIN_ID"] = str(_claim_domain())


@pytest.fixture(scope="session")
def shared_data():
    """Other people's robots and targets, which are no part of this repository."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the shared test data is absent")
    return folder


@pytest.fixture
def ros():
    """A ROS client in this process, in a namespace of its own."""
    from support.ros_client import RosClient

    with RosClient() as client:
        yield client
