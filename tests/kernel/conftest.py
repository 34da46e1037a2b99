import sys
from contextlib import ExitStack

import pytest

from tests.kernel.model import Computer, build_shim


@pytest.fixture(scope="session")
def shim(require_tool, tmp_path_factory):
    if sys.platform != "linux":
        pytest.skip("the shim is built against Linux's headers")
    return build_shim(tmp_path_factory.mktemp("shim"), require_tool("cc"))


@pytest.fixture
def computer(shim):
    with ExitStack() as stack:
        yield lambda *arguments: stack.enter_context(Computer(shim, *arguments))
