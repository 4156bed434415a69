"""One feature's study, turned into alarms and its stored state."""

from sqlalchemy import Connection

from db import series
from db.arrivals import News, alarms_since, open_alarms
from db.feature_states import SPARKLINE, FeatureState
from db.plans import StoredPlan
from db.sequence import last_seq
from spc.service.monitor.changes import AlarmKind, Changes
from spc.service.monitor.episodes import first_new, reconcile
from spc.service.monitor.forecasts import WINDOW, low_capability, worn_tools
from spc.service.monitor.signals import broken_rules, rising_failures
from spc.service.points import outcome
from spc.service.study import HISTORY, Study, study_feature

# With no more new readings than this, the window still holds all that they are compared with.
_FEW = 25


def review(connection: Connection, stored: StoredPlan, news: News, changes: Changes) -> None:
    plan = stored.plan
    shown, state = present_state(connection, stored)
    study = shown
    changes.states.append(state)
    if _needs_history(shown, news):
        study = study_feature(connection, stored, HISTORY)
    oldest = min((point.seq for point in (*study.points, *study.gauged)), default=news.after)
    still_open = open_alarms(connection, stored.feature_id)
    known = list({*still_open, *alarms_since(connection, stored.feature_id, oldest)})
    since = first_new(study.points, news.after)
    low = any(alarm.kind == AlarmKind.CAPABILITY_LOW for alarm in still_open)
    for finding in (
        broken_rules(study, plan),
        rising_failures(study, plan),
        worn_tools(study, plan, since),
        low_capability(study, shown.capability, plan, since, low=low),
    ):
        reconcile(finding, known, news, changes)


def _needs_history(shown: Study, news: News) -> bool:
    if max(len(shown.points), len(shown.gauged)) < WINDOW // 2:
        return False
    long_run = shown.drift is not None and shown.drift.drifting and shown.drift.start == 0
    new = max(len(each) - first_new(each, news.after) for each in (shown.points, shown.gauged))
    return long_run or new > _FEW


def present_state(connection: Connection, stored: StoredPlan) -> tuple[Study, FeatureState]:
    # Read first: what is stored during the study must count as newer than it.
    seen = last_seq(connection)
    study = study_feature(connection, stored, WINDOW)
    latest = next(iter(series.latest_entries(connection, stored.feature_id, 1)), None)
    return study, FeatureState(
        feature_id=stored.feature_id,
        result=latest.result if latest else None,
        time=latest.time if latest else None,
        cpk=study.capability.cpk if study.capability else None,
        parts_left=study.drift.parts_left if study.drift else None,
        drifting=bool(study.drift and study.drift.drifting),
        sparkline=tuple(point.pitch_diameter or 0.0 for point in study.points[-SPARKLINE:]),
        outcomes=tuple(map(outcome, study.gauged[-SPARKLINE:])),
        stage=study.subject.stage and study.subject.stage.value,
        plan_revision=stored.revision,
        seen=seen,
    )
