from contextlib import ExitStack

import pytest
from support.box import Box


@pytest.fixture
def new_box():
    with ExitStack() as stack:
        yield lambda *outputs, **options: stack.enter_context(Box(*outputs, **options))
