"""The plan, in revisions."""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import lru_cache
from typing import Any, NamedTuple

from sqlalchemy import Connection, Row, bindparam, select

from db import audit
from db.tables import features, plan_revisions
from standards.plan import FeaturePlan


@dataclass(frozen=True)
class StoredPlan:
    feature_id: int
    revision: int
    approved: bool
    plan: FeaturePlan


_CURRENT = select(
    features.c.id, features.c.revision, plan_revisions.c.approved, plan_revisions.c.plan
).join(
    plan_revisions,
    (plan_revisions.c.feature_id == features.c.id)
    & (plan_revisions.c.revision == features.c.revision),
)
_CURRENT_BY_NAME = _CURRENT.where(
    features.c.part == bindparam("part"), features.c.feature == bindparam("feature")
)


def current_plans(connection: Connection) -> list[StoredPlan]:
    """The latest revision of every feature, by part and feature."""
    rows = connection.execute(_CURRENT.order_by(features.c.part, features.c.feature))
    return [_stored(row) for row in rows]


def part_plans(connection: Connection, part: str) -> list[StoredPlan]:
    """The latest revision of a part's features, in the order in which they entered the plan."""
    rows = connection.execute(_CURRENT.where(features.c.part == part).order_by(features.c.id))
    return [_stored(row) for row in rows]


def current_plan(connection: Connection, part: str, feature: str) -> StoredPlan | None:
    row = connection.execute(_CURRENT_BY_NAME, {"part": part, "feature": feature}).first()
    return _stored(row) if row else None


class Revision(NamedTuple):
    revision: int
    time: datetime
    approved: bool
    author: str
    reason: str
    keys: dict[str, Any]  # as stored, so that no later rule can make the past unreadable


def revisions(connection: Connection, feature_id: int) -> list[Revision]:
    """Oldest first."""
    query = select(plan_revisions).where(plan_revisions.c.feature_id == feature_id)
    return [
        Revision(row.revision, row.time, row.approved, row.author, row.reason, json.loads(row.plan))
        for row in connection.execute(query.order_by(plan_revisions.c.revision))
    ]


def revise(
    connection: Connection, plan: FeaturePlan, *, approved: bool, author: str, reason: str
) -> StoredPlan:
    """Add the next revision of a feature, creating the feature if it is new."""
    if current := current_plan(connection, plan.part, plan.feature):
        feature_id, revision = current.feature_id, current.revision + 1
        connection.execute(
            features.update().where(features.c.id == feature_id).values(revision=revision)
        )
    else:
        revision = 1
        new = features.insert().values(part=plan.part, feature=plan.feature, revision=revision)
        feature_id = connection.execute(new.returning(features.c.id)).scalar_one()
    connection.execute(
        plan_revisions.insert().values(
            feature_id=feature_id,
            revision=revision,
            time=datetime.now(UTC),
            plan=plan.model_dump_json(exclude_unset=True),
            approved=approved,
            author=author,
            reason=reason,
        )
    )
    revised = StoredPlan(feature_id, revision, approved, plan)
    audit.record(
        connection,
        who=author,
        action="plan_revision",
        subject=audit.feature_subject(connection, feature_id),
        before=_state(current) if current else None,
        after=_state(revised),
        why=reason,
    )
    return revised


def load_plans(
    connection: Connection, plans: Iterable[FeaturePlan], *, author: str, reason: str
) -> list[StoredPlan]:
    """Approve these features as given. Returns those that got a new revision."""
    revised = []
    for plan in plans:
        current = current_plan(connection, plan.part, plan.feature)
        if not (current and current.approved and current.plan.model_dump() == plan.model_dump()):
            revised.append(revise(connection, plan, approved=True, author=author, reason=reason))
    return revised


def _state(stored: StoredPlan) -> dict[str, Any]:
    keys = stored.plan.model_dump(mode="json", exclude_unset=True, exclude={"part", "feature"})
    return {"revision": stored.revision, "approved": stored.approved} | keys


def _stored(row: Row[*tuple[Any, ...]]) -> StoredPlan:
    return StoredPlan(row.id, row.revision, row.approved, _parsed(row.plan))


@lru_cache(maxsize=4096)
def _parsed(text: str) -> FeaturePlan:
    return FeaturePlan.model_validate_json(text)
