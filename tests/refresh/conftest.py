import os

import pytest

from agewise.sources.download import Downloader
from tests.refresh.server import serving


@pytest.fixture(autouse=True, scope="module")
def no_proxy():
    """Keep requests for the local server away from any proxy that the machine is set up with."""
    with pytest.MonkeyPatch.context() as patch:
        for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
            patch.delenv(name)
        yield


@pytest.fixture
def server():
    with serving() as server:
        yield server


@pytest.fixture
def downloader():
    downloader = Downloader(timeout=30, retries=2, first_wait=0)
    with downloader.session:
        yield downloader
