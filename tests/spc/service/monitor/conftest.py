import pytest

from db.store import Store
from tests.rig.shop import Shop


@pytest.fixture
def shop(tmp_path):
    store = Store.open(f"sqlite:///{tmp_path}/shop.db")
    yield Shop(store)
    store.close()
