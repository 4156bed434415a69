import asyncio
import io
import re
import ssl
import subprocess
from zoneinfo import ZoneInfo

import httpx
import pytest
from argon2 import PasswordHasher
from fastapi.routing import iter_route_contexts
from playwright.async_api import expect

import pitchline
from dashboards.access.door import Door
from dashboards.access.rules import RULES
from dashboards.app import create_app
from dashboards.site import Site
from spc.service import accounts, credentials
from tests.rig.servers import program
from tests.rig.service import EXAMPLE, items

PASSWORD = "a long enough one"
ROLES = ["viewer", "inspector", "engineer", "admin"]
PUBLIC = {"/healthz", "/login", "/logout", "/session"}
FLOOR = re.compile(r"/(api/v1/)?(station|alarms/|readings|events)")


@pytest.fixture(autouse=True)
def quick_hashes(monkeypatch):
    monkeypatch.setattr(credentials, "_hasher", PasswordHasher(1, 8, 1))


def add(store, role):
    accounts.add_account(store, role, role, PASSWORD, who="op-1")
    return bearer(store, account=role)


def bearer(store, **owner):
    return {"Authorization": f"Bearer {accounts.issue_token(store, **owner, who='op-1')[1]}"}


def client(store, **door):
    app = create_app(Site(store, ZoneInfo("UTC"), None, dict), "t", door=Door(store, **door))
    return app, httpx.AsyncClient(transport=httpx.ASGITransport(app), base_url="http://localhost")


async def sign_in(http, name, password=PASSWORD, **more):
    return await http.post("/login", data={"name": name, "password": password, **more})


def needed(method, path):
    if path == "/accounts":
        return "admin"
    if method == "GET":
        forms = {"/gauge/calibrate": "engineer", "/station/{station}/job": "inspector"}
        return forms.get(path, "viewer")
    return "viewer" if path == "/studies" else "inspector" if FLOOR.match(path) else "engineer"


async def test_every_route_refuses_a_caller_without_the_role(store):
    tokens = [add(store, role) for role in ROLES]
    station = bearer(store, station="lathe-1")
    app, http = client(store)
    app.post("/unlisted")(lambda: None)
    routes = {(m, r.path) for r in iter_route_contexts(app.routes) for m in r.methods or ()}
    assert len(routes) > 70
    assert set(RULES) - {" ".join(route) for route in routes} == {"GET /static/{file:path}"}
    for method, path in routes:
        if path in PUBLIC or method == "HEAD":
            continue
        url = re.sub(r"\{.*?\}", "1", path)
        assert (await http.request(method, url)).status_code == 401, path
        lower = tokens[: ROLES.index(needed(method, path))]
        if not (method == "POST" and path in ("/api/v1/readings", "/api/v1/events")):
            lower.append(station)
        for headers in lower:
            assert (await http.request(method, url, headers=headers)).status_code == 403, path
    assert (await http.post("/unlisted", headers=tokens[2])).status_code == 200


async def test_losing_the_last_account_opens_only_loopback(store):
    add(store, "admin")
    accounts.remove_account(store, "admin", who="op-1")
    assert (await client(store)[1].get("/api/v1/plan")).status_code == 200
    assert (await client(store, exposed=True)[1].get("/api/v1/plan")).status_code == 401


async def test_attempts_are_limited_alike_for_real_and_unknown_names(store):
    add(store, "viewer")
    http = client(store)[1]
    for name in ("viewer", "nobody"):
        codes = [(await sign_in(http, name, "wrong")).status_code for _ in range(6)]
        assert codes == [400] * 5 + [429]
    assert (await sign_in(http, "viewer")).status_code == 429


async def test_sign_in_stays_on_site_and_sign_out_ends_the_session_on_every_worker(store):
    add(store, "viewer")
    http, other = client(store)[1], client(store)[1]
    for wanted in ("//other.test", "/\\other.test", "/\t/other.test", "https://other.test"):
        assert (await sign_in(http, "Viewer", next=wanted)).headers["location"] == "/"
    other.cookies.update(http.cookies)
    assert (await other.get("/api/v1/plan")).status_code == 200
    assert (await http.post("/logout", headers={"Sec-Fetch-Site": "same-site"})).status_code == 403
    assert (await http.post("/login", content=b"x" * 100_001)).status_code == 413
    await http.post("/logout")
    assert (await other.get("/api/v1/plan")).status_code == 401


async def test_tokens_bind_names_and_end_when_revoked(serving, caplog):
    async with serving() as (service, http):
        engineer, station = add(service.store, "engineer"), bearer(service.store, station="l-1")
        assert (await http.get("/healthz")).json() == {"ok": True}
        for name, status in (("l-2", 403), (None, 200)):
            reading = EXAMPLE | {"station": name}
            answer = await http.post("/api/v1/readings", json=reading, headers=station)
            assert answer.status_code == status
        http.headers.update(engineer)
        act = {"part": "stud-40", "who": "op-9", "why": "new tool"}
        assert (await http.post("/api/v1/baselines", json=act)).status_code == 201
        token = engineer["Authorization"].split()[1]
        assert len(await asyncio.to_thread(pitchline.readings, service.url, token=token)) == 1
        void = {"kind": "void", "station": "l-1", "reading": "a1", "reason": "x", "operator": "b"}
        await http.post("/api/v1/events", json=void)
        trail = await items(http, "audit")
        assert [each["who"] for each in trail[-2:]] == ["engineer"] * 2
        assert trail[-1]["action"] == "void"
        assert not any(secret in f"{trail}{caplog.text}" for secret in (token, PASSWORD))
        accounts.revoke_token(service.store, token.split("_")[1], who="op-1")
        assert (await http.get("/api/v1/plan")).status_code == 401


async def test_https_gives_a_secure_cookie(serving, tmp_path):
    cert, key = tmp_path / "cert.pem", tmp_path / "key.pem"
    words = "req -x509 -newkey ed25519 -nodes -subj /CN=t -addext subjectAltName=IP:127.0.0.1"
    command = [program("openssl"), *words.split(), "-out", cert, "-keyout", key]
    await asyncio.to_thread(subprocess.run, command, check=True, capture_output=True)
    trust = ssl.create_default_context(cafile=cert)
    async with (
        serving(tls_cert=cert, tls_key=key, role="web") as (service, _),
        httpx.AsyncClient(base_url=service.url, verify=trust, trust_env=False) as http,
    ):
        add(service.store, "viewer")
        cookie = (await sign_in(http, "viewer")).headers["set-cookie"]
    assert {"HttpOnly", "SameSite=lax", "Secure"} <= set(cookie.split("; "))


@pytest.mark.parametrize("role", ["viewer", "admin"])
async def test_pages_fit_the_role_and_say_when_the_session_has_ended(serving, page, role):
    async with serving() as (service, http):
        await http.post("/api/v1/readings", json=EXAMPLE)
        await http.put("/api/v1/stations/l-1/job", json={"part": "stud-40"})
        add(service.store, role)
        await page.goto(f"{service.url}/station/l-1")
        await page.get_by_label("Name").fill(role)
        await page.get_by_label("Password").fill(PASSWORD)
        await page.keyboard.press("Enter")
        offset = page.get_by_role("button", name="Offset", exact=True)
        await expect(offset).to_be_enabled(enabled=role == "admin")
        await page.wait_for_load_state()
        assert page.errors == []
        for width in (768, 1160, 1280):
            await page.set_viewport_size({"width": width, "height": 800})
            tops = await page.locator("nav a").evaluate_all("all => all.map(a => a.offsetTop)")
            assert len(set(tops)) == 1, f"the navigation wraps at {width} px"
        await page.goto(f"{service.url}/accounts")
        await expect(page.locator("h1")).to_have_text(
            "Accounts" if role == "admin" else "Not allowed"
        )
        await page.goto(f"{service.url}/plan")
        await expect(page.get_by_text("Add a feature")).to_have_count(int(role == "admin"))
        accounts.set_password(service.store, role, PASSWORD * 2, who="op-1")
        await page.evaluate("document.dispatchEvent(new Event('visibilitychange'))")
        await expect(page.locator("#ended")).to_be_visible()


def test_the_command_reads_a_password_from_standard_input(cli, tmp_path, monkeypatch):
    for password, status in (("short", 2), (PASSWORD, 0)):
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(f"{password}\r\n".encode())))
        assert cli("user", "add", "qe-3", "--data", tmp_path).status == status
    assert cli("user", "role", "qe-3", "engineer", "--data", tmp_path).status == 0
    assert "qe-3  engineer" in cli("user", "list", "--data", tmp_path).out
