"""SQLAlchemy compiles each statement again for each new engine. Here they share that work."""

from functools import partial

import pytest
from sqlalchemy import create_engine


class _Compiled(dict):
    """A key begins with the engine's own dialect, of which only the kind matters."""

    def get(self, key):
        return super().get((type(key[0]), *key[1:]))

    def __setitem__(self, key, statement):
        super().__setitem__((type(key[0]), *key[1:]), statement)


@pytest.fixture(scope="session", autouse=True)
def _shared_statements():
    sharing = partial(create_engine, execution_options={"compiled_cache": _Compiled()})
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("db.store.create_engine", sharing)
        yield
