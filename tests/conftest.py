import os
from functools import cache

import pytest

from diagnosis import Requirement, load_model
from diagnosis.solving import available_cores
from tools.harness import CORPUS


def pytest_xdist_auto_num_workers():
    """The cores that this process may use. By itself, xdist counts the host's physical ones."""
    return available_cores()


def need(present, reason):
    """Skips where something is absent, except in CI, which must have everything."""
    if not present:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


@pytest.fixture(scope="session", autouse=True)
def private_folders(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("FASTDIAGP_CACHE", str(tmp_path_factory.mktemp("cache")))
        patch.delenv("FASTDIAGP_MODELS", raising=False)
        yield


@pytest.fixture(scope="session")
def corpus():
    need((CORPUS / "paper").is_dir(), "no corpus; name its folder in FASTDIAGP_CORPUS")
    return CORPUS


@pytest.fixture(scope="session")
def paper_model(corpus):
    return cache(lambda name="linux-2.6.33.3.xml": load_model(corpus / "paper" / name))


@pytest.fixture(scope="session")
def linux():
    return load_model("linux")


@pytest.fixture
def watch():
    return load_model("smartwatch")


@pytest.fixture
def wanted():
    """The paper's c10 to c13."""
    return [*map(Requirement, ("Cellular", "Analog", "Compass")), Requirement("GPS", False)]
