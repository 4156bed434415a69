import pytest

from spc.service import lots
from standards.errors import InputError
from tests.rig.shop import BAD, GOOD, Shop


@pytest.fixture
def shop(store):
    return Shop(store)


def found(shop, name="L1"):
    with shop.store.reading() as connection:
        [lot] = lots.find_lot(connection, name)
    return lot.disposition, {piece.serial: piece.disposition for piece in lot.pieces}


def test_a_piece_that_lacks_a_planned_feature_leaves_its_lot_incomplete(shop):
    shop.plan(feature="far end")
    shop.gauge([GOOD], lot="L1", serial="1")
    assert found(shop) == ("incomplete", {"1": "incomplete"})
    shop.gauge([True], serial="1", feature="far end")
    assert found(shop) == ("pass", {"1": "pass"})


def test_a_failure_stands_until_it_is_voided_or_gauged_again(shop):
    [slip] = shop.gauge([BAD], lot="L1", serial="1")
    shop.gauge([BAD, True], lot="L1", serial="2")
    assert found(shop) == ("fail", {"1": "fail", "2": "fail"})
    shop.event("void", reading=slip, text="wrong piece", operator="op-17")
    shop.gauge([GOOD], lot="L1", serial="2")
    assert found(shop) == ("pass", {"2": "pass"})


def test_the_same_serial_in_another_lot_clears_no_failure(shop):
    shop.gauge([BAD], lot="L1", serial="1")
    shop.gauge([GOOD], lot="L2", serial="1")
    assert (found(shop)[0], found(shop, "L2")[0]) == ("fail", "pass")
    with shop.store.reading() as connection:
        assert [piece.disposition for piece in lots.find_serial(connection, "1")] == ["pass"]


def test_without_serials_every_planned_feature_must_be_gauged_on_some_piece(shop):
    shop.plan(feature="far end")
    shop.gauge([GOOD, GOOD], lot="L1")
    assert found(shop) == ("incomplete", {None: "pass"})


def test_widening_the_limits_later_does_not_pass_an_old_lot(shop):
    shop.gauge([BAD], lot="L1", serial="1")
    shop.plan(limits={"pitch_diameter": [8.8, 9.1]})
    assert found(shop)[0] == "fail"


def test_a_lot_beyond_the_limit_is_refused(shop, monkeypatch):
    monkeypatch.setattr(lots, "MOST_READINGS", 2)
    shop.gauge([GOOD] * 3, lot="L1")
    with pytest.raises(InputError, match="more than 2 readings"):
        found(shop)
