"""Changing one feature's plan, and what its revisions changed."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from pydantic import BaseModel, ConfigDict, Field, ValidationError
from sqlalchemy import Connection

from db.plans import Revision, StoredPlan, current_plan, load_plans, revisions
from db.store import Store
from standards.errors import InputError
from standards.plan import FeaturePlan
from standards.validation import Text, complaint


class StaleRevisionError(InputError):
    pass


class Edit(BaseModel):
    """A feature's whole plan, and the revision that it was made from: 0 for a new feature."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    plan: dict[str, Any]
    revision: int = Field(ge=0)
    who: Text
    why: Text


class Change(NamedTuple):
    """None stands for the default."""

    key: str
    before: Any
    after: Any


def plan_of(keys: Mapping[str, Any]) -> FeaturePlan:
    try:
        return FeaturePlan.model_validate(keys)
    except ValidationError as error:
        raise InputError(complaint(error)) from None


def keys_of(plan: FeaturePlan) -> dict[str, Any]:
    """The keys that were set, as `plan_of` reads them."""
    return plan.model_dump(mode="json", exclude_unset=True, exclude_none=True)


def save_plan(
    store: Store, *, plan: Mapping[str, Any], revision: int | str, who: str, why: str
) -> StoredPlan:
    """Approve a feature as given. The plan in force adds no revision, so a resend is safe."""
    try:
        edit = Edit.model_validate({"plan": plan, "revision": revision, "who": who, "why": why})
    except ValidationError as error:
        raise InputError(complaint(error)) from None
    new = plan_of(edit.plan)
    needed = {"part": new.part, "feature": new.feature, "who": edit.who, "why": edit.why}
    if empty := [name for name, text in needed.items() if not text]:
        raise InputError(f"{empty[0]} is empty: a revision needs part, feature, who and why")
    with store.writing() as connection:
        current = current_plan(connection, new.part, new.feature)
        if current and current.approved and current.plan.model_dump() == new.model_dump():
            return current
        if edit.revision != (current.revision if current else 0):
            raise StaleRevisionError(_staleness(connection, current, edit.revision))
        return load_plans(connection, [new], author=edit.who, reason=edit.why)[0]


def _staleness(connection: Connection, current: StoredPlan | None, edited: int) -> str:
    if current is None:
        return f"this feature has no revision {edited}: a new one starts from revision 0"
    author = revisions(connection, current.feature_id)[-1].author
    now = f"revision {current.revision}, by {author!r}, is in force"
    if not edited:
        return f"this part already has that feature: {now}"
    return f"this edit was made on revision {edited}, but {now}"


def history(connection: Connection, feature_id: int) -> list[tuple[Revision, list[Change]]]:
    """Each revision with what it changed, newest first."""
    found, before = [], dict[str, Any]()
    for revision in revisions(connection, feature_id):
        after = dict(flattened(revision.keys))
        changes = [
            Change(key, before.get(key), after.get(key))
            for key in after | before
            if before.get(key) != after.get(key) and key not in ("part", "feature")
        ]
        found.append((revision, changes))
        before = after
    return found[::-1]


def flattened(keys: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """With each of the `limits` as a key of its own, such as `limits.major`."""
    for key, value in keys.items():
        if key == "limits":
            yield from ((f"limits.{name}", ends) for name, ends in (value or {}).items())
        else:
            yield key, value
