"""Alarms, summaries and status through real brokers, a web server and a mail server."""

import asyncio
import email
import email.policy
import json
import logging
import threading
from datetime import UTC, datetime
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import aiomqtt
import pytest
from aiosmtpd.controller import Controller

from db.alarms import alarms_after, open_alarm
from db.marks import set_mark
from db.stations import list_stations
from spc.service.notify import outlet
from spc.service.notify.mail import Mailer, MailServer
from spc.service.notify.outlet import Outlet, Undelivered
from spc.service.schedule import scheduler
from standards.errors import InputError
from tests.rig.pdf import text_of
from tests.rig.service import EXAMPLE, items, station
from tests.rig.waiting import PATIENCE, eventually, free_port


@pytest.fixture(autouse=True)
def brisk(monkeypatch):
    monkeypatch.setattr(outlet, "_FIRST_PAUSE", 0.02)
    monkeypatch.setattr(outlet, "_POLL_SECONDS", 0.05)


@pytest.fixture
def hook():
    seen = SimpleNamespace(status=200, paths=[], taken=[], answering=threading.Event())
    seen.answering.set()

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            alarm = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
            seen.paths.append(self.path)
            seen.answering.wait(PATIENCE)
            if (status := seen.status) == 200:
                seen.taken.append(alarm["text"])
            self.send_response(status)
            self.send_header("Location", "/elsewhere")
            self.end_headers()

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.02,)).start()
        seen.url = f"http://user:s3cret@127.0.0.1:{server.server_port}/s3cret"
        yield seen
        seen.answering.set()
        server.shutdown()


@pytest.fixture
def mailbox():
    class Mailbox(list):
        busy = 0

        async def handle_DATA(self, _server, _session, envelope):
            if self.busy:
                self.busy -= 1
                return "451 Try later"
            self.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
            return "250 OK"

    box = Mailbox()
    server = Controller(
        box,
        hostname="127.0.0.1",
        port=free_port(),
        server_hostname="localhost",
        ready_timeout=PATIENCE,
    )
    box.settings = {
        "smtp": f"smtp://127.0.0.1:{server.port}",
        "mail_from": "spc@plant.test",
        "mail_to": "a@plant.test, b@plant.test",
    }
    server.start()
    yield box
    server.stop()


def sound(store, *texts, **fields):
    with store.writing() as connection:
        for text in texts:
            now = datetime.now(UTC)
            open_alarm(
                connection, kind="station_silent", episode=text, text=text, time=now, **fields
            )


async def test_a_hung_webhook_delays_neither_mqtt_nor_intake(serving, either_broker, hook):
    hook.answering.clear()
    async with (
        serving(broker=either_broker, webhook=hook.url) as (service, _),
        station(service.broker) as lathe,
        aiomqtt.Client("127.0.0.1", service.broker.port) as listener,
        asyncio.timeout(PATIENCE),
    ):
        await listener.subscribe("pitchline/v1/alarms", qos=1)
        sound(service.store, "one")
        await eventually(lambda: hook.paths)
        sound(service.store, "old", quiet=True)
        sound(service.store, "two")
        heard = [json.loads((await anext(listener.messages)).payload)["text"] for _ in range(2)]
        assert heard == ["one", "two"]
        assert (await lathe.ask(EXAMPLE))[0]["result"] == "pass"
        assert (len(hook.paths), hook.taken) == (1, [])
        hook.answering.set()
        await eventually(lambda: hook.taken == ["one", "two"])


async def test_an_outage_and_a_restart_lose_nothing_and_leak_no_secret(serving, hook, caplog):
    caplog.set_level(logging.DEBUG)
    async with serving() as (service, _):
        sound(service.store, "before the webhook was set up")
    async with serving(webhook=hook.url) as (service, _):
        sound(service.store, "one")
        await eventually(lambda: hook.taken)
        hook.status = 307
        sound(service.store, "two", "three")
        await eventually(lambda: len(hook.paths) > 3)
    hook.status = 200
    async with serving(webhook=hook.url):
        await eventually(lambda: "three" in hook.taken)
    assert hook.taken == ["one", "two", "three"]
    assert set(hook.paths) == {"/s3cret"}
    assert caplog.text.count("HTTP 307") == 1
    assert "s3cret" not in caplog.text


async def test_of_several_workers_one_sends_each_alarm(store):
    sent = []

    async def send(alarm):
        await asyncio.sleep(0)
        sent.append(alarm["text"])

    workers = [Outlet("test", store, alarms_after, send) for _ in range(3)]
    workers[0].begin()
    sound(store, *map(str, range(250)), quiet=True)
    sound(store, *"abcdefgh")
    await asyncio.gather(*(worker.flush() for worker in workers))
    assert sent == list("abcdefgh")


async def test_mail_is_retried_and_keeps_a_users_text_as_text(serving, mailbox):
    mailbox.busy = 2
    name = "Süd\r\nBcc: x@plant.test =?utf-8?q?=0AX-Extra:_1?="
    async with serving(**mailbox.settings) as (service, _):
        sound(service.store, "Ø is silent", station=name)
        [mail] = await eventually(lambda: mailbox)
    assert mail["Subject"].startswith(r"[Pitchline] station silent: Süd\r\nBcc: x@plant.test")
    assert (mail["To"], mail["Bcc"], mail["X-Extra"]) == ("a@plant.test, b@plant.test", None, None)
    assert mail.get_content().startswith("Ø is silent")


async def test_a_password_is_not_sent_without_encryption(mailbox):
    url = mailbox.settings["smtp"].replace("//", "//user:s3cret@")
    mailer = Mailer(MailServer.parse(url, "a@plant.test", ["b@plant.test"]), UTC, "x")
    alarm = {"seq": 1, "kind": "k", "text": "t", "time": "2026-03-02T06:15Z"}
    with pytest.raises(Undelivered, match="STARTTLS"):
        await mailer.alarm(alarm | {"part": "p", "feature": "f"})


async def test_the_scheduler_summarises_missed_shifts_and_mails_the_one_with_readings(
    serving, mailbox, monkeypatch
):
    monkeypatch.setattr(scheduler, "_FIRST_WAKE_SECONDS", 0)
    monkeypatch.setattr(scheduler, "_WAKE_SECONDS", 0.1)
    now = int(datetime.now(UTC).timestamp())
    taken = datetime.fromtimestamp(now - 86400, UTC).isoformat()
    async with serving(**mailbox.settings) as (service, http):
        await http.post("/api/v1/readings", json=EXAMPLE | {"time": taken})
        with service.store.writing() as connection:
            set_mark(connection, "job:shift summary", now - 2 * 86400)
        [mail] = await eventually(lambda: mailbox)
        summaries = await items(http, "shifts")
    assert "stud-40 / thread: readings 1, pass 1" in mail.get_body().get_content()
    [attached] = mail.iter_attachments()
    assert "1 reading, none failed" in text_of(attached.get_content())
    assert [summary["readings"] for summary in summaries[:4]] == [0, 0, 0, 1]


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"webhook": "ftp://127.0.0.1/s3cret"}, "setting webhook"),
        ({"smtp": "smtp://u:s3cret@127.0.0.1:1"}, "all three"),
        ({"smtp": "smtp://u:s3cret/@127.0.0.1", "mail_from": "a@b", "mail_to": "a@b"}, "smtp:"),
        ({"smtp": "smtp://127.0.0.1:1", "mail_from": "a@b\n", "mail_to": "a@b"}, "not a mail"),
    ],
)
async def test_a_faulty_outlet_is_refused_at_the_start(serving, settings, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        async with serving(**settings):
            pass
    assert "s3cret" not in str(refusal.value)


async def test_status_is_kept_and_junk_is_acknowledged_without_harm(serving, either_broker):
    junk = [b"\xff", b"[" * 9999, b"[]", b'{"online": "yes"}', b'{"online": true, "backlog": 1e99}']
    instrument = {"driver": "mitutoyo-mux", "channel": 1, "connected": False, "fault": "unplugged"}

    def states():
        with service.store.reading() as connection:
            return [each["state"] for each in list_stations(connection)]

    async with serving(broker=either_broker) as (service, http), station(service.broker) as lathe:
        status = {"online": True, "backlog": 3, "instruments": [instrument]}
        await lathe.send(status, "status", retain=True)
        for payload in junk * 110:  # more than the broker lets go unacknowledged
            await lathe.send(payload, "status")
        assert (await lathe.ask(EXAMPLE))[0]["result"] == "pass"
        await eventually(states)
        [item] = await items(http, "stations")
        assert (item["online"], item["backlog"], item["faults"]) == (True, 3, ["unplugged"])
        assert await items(http, "quarantine") == []
        await lathe.send({"online": False, "stopped": True}, "status")
        await eventually(lambda: states() == ["stopped"])
        await lathe.send(status, "status", retain=True)
        await eventually(lambda: states() == ["online"])
    if either_broker:
        async with station(service.broker) as lathe:
            await lathe.send({"online": False}, "status", retain=True)
    async with serving(broker=either_broker) as (service, _):
        await eventually(lambda: states() == ["offline"])
