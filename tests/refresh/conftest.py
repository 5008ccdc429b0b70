import os

import pytest

from agewise.sources.download.transfer import Downloader
from tests.refresh.server import serving


@pytest.fixture(autouse=True, scope="module")
def only_local_requests():
    """Every default address is https, so this proxy stops a test or a subprocess that uses one.

    Requests for the local server go past it, and past any proxy that the machine is set up with.
    """
    with pytest.MonkeyPatch.context() as patch, serving() as dead_end:
        for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
            patch.delenv(name)
        patch.setenv("https_proxy", dead_end.url)
        yield
    assert not dead_end.requests


@pytest.fixture
def server():
    with serving() as server:
        yield server


@pytest.fixture
def downloader():
    downloader = Downloader(timeout=30, retries=2, first_wait=0)
    with downloader.session:
        yield downloader
