from functools import partial

import pytest

from tests.support.shapes import Pair


@pytest.fixture
def pair(tmp_path):
    return partial(Pair, tmp_path)
