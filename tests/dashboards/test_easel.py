import os
from contextlib import closing
from functools import partial
from itertools import count
from operator import truediv
from zoneinfo import ZoneInfo

import psutil
import pytest

from dashboards.easel import CROWD, Easel
from dashboards.figures.style import Layout
from dashboards.pictures import Picture, draw_study
from db.plans import current_plan
from db.store import Store, sqlite_url
from spc.service.study import study_feature
from tests.rig.shop import BAD, GOOD, Shop
from tests.rig.waiting import PATIENCE, until


def other_process(easel):
    until(lambda: easel.draw(os.getpid) != os.getpid())
    return psutil.Process(easel.draw(os.getpid))


def test_the_other_process_draws_the_same_and_can_be_lost(tmp_path):
    with (
        closing(Store.open(sqlite_url(tmp_path / "shop.db"))) as store,
        store.reading() as connection,
    ):
        Shop(store).gauge([GOOD, GOOD + 0.01, BAD] * 10)
        study = study_feature(connection, current_plan(connection, "p", "thread"), 200)
    picture = partial(draw_study, study, Picture("png", Layout.FULL), ZoneInfo("Asia/Tokyo"))
    with closing(Easel(apart_after=2)) as easel:
        here = easel.draw(picture)
        painter = other_process(easel)
        assert easel._painter.draw(picture) == [here]
        with pytest.raises(ZeroDivisionError):
            easel.draw(partial(truediv, 1, 0))
        assert easel.draw(os.getpid) == painter.pid

        painter.kill()
        assert easel.draw(os.getpid) == os.getpid()
        second = other_process(easel)
        easel._painter.process.stdin.close()  # as when the service is killed
        assert easel._painter.process.wait(PATIENCE) == 0
    assert not painter.is_running()
    assert not second.is_running()


def test_only_one_picture_is_drawn_here_while_readings_crowd_in():
    with closing(Easel(10, partial(next, count(step=CROWD - 1)))) as quiet:
        assert [quiet.draw(os.getpid) for _ in range(9)] == [os.getpid()] * 9
        assert quiet._painter is None
    with closing(Easel(10, partial(next, count(step=CROWD)))) as busy:
        assert busy.draw(os.getpid) == os.getpid()
        assert busy.draw(os.getpid) != os.getpid()


@pytest.mark.skipif(os.name != "posix", reason="needs process groups")
def test_ctrl_c_cannot_reach_the_other_process_even_as_it_starts():
    with closing(Easel(apart_after=1)) as easel:
        easel.draw(os.getpid)
        assert os.getpgid(easel._painter.process.pid) != os.getpgrp()
