"""Who gets into the embedded broker, by the accounts and tokens in the database."""

import asyncio
from concurrent.futures import Executor
from dataclasses import dataclass

from daq.mqtt.rights import Rights
from daq.mqtt.topics import Topics
from db.store import Store
from spc.service.accounts import Role, caller_of_token, has_accounts


@dataclass(frozen=True)
class Admission:
    store: Store
    topics: Topics
    loopback: bool
    thread: Executor
    """Of its own, so that sign-ins at a hung database hold up nothing else."""

    async def __call__(self, user: str | None, password: str | None) -> Rights | None:
        loop = asyncio.get_running_loop()
        return await loop.run_in_executor(self.thread, self._rights, user or "", password)

    def _rights(self, user: str, token: str | None) -> Rights | None:
        caller = caller_of_token(self.store, token) if token else None
        if caller and caller.role is None and caller.name == user:
            return Rights.of_station(caller.name, self.topics)
        if caller and caller.role and caller.name == user.lower():
            host = caller.role.covers(Role.ENGINEER)
            return Rights.of_reader(f"account {caller.name}", self.topics, sparkplug_host=host)
        return (
            Rights.unlimited("anybody") if self.loopback and not has_accounts(self.store) else None
        )
