"""The manual names all that the product has, and nothing that it lacks."""

import json
import re
from dataclasses import fields
from inspect import signature
from itertools import takewhile

import pytest

import pitchline
from daq.drivers import DRIVERS
from pitchline.settings import Settings
from standards.reading import Reading
from standards.verdict import Verdict
from tests.rig.manual import PAGES, ROOT, commands, names, prose, rows, text


def links(page):
    return re.findall(r"\]\(([^)]+)\)", prose(page))


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def flags(cell):
    return {name for name in names(cell) if name.startswith("-")}


@pytest.mark.parametrize("page", PAGES)
def test_links_and_anchors_resolve(page):
    for link in links(page):
        if "://" not in link:
            file, _, anchor = link.partition("#")
            target = PAGES[page].parent / file if file else PAGES[page]
            assert target.exists(), link
            assert not anchor or anchor in anchors(target.stem), link


def test_the_source_files_that_are_named_exist():
    source = re.compile(r"(daq|dashboards|db|deploy|pitchline|spc|standards|tests)/(?!v1|#)[\w./]*")
    named = {name for page in PAGES for name in names(prose(page)) if source.fullmatch(name)}
    assert named
    assert [name for name in named if not (ROOT / name).exists()] == []


def test_the_readme_lists_every_page():
    listed = text("README").partition("## Manual")[2]
    assert [page for page in PAGES if f"(docs/{page}.md)" not in listed] == ["README"]


def test_the_readmes_figures_are_those_of_the_page_on_speed():
    figure = re.compile(r"\d+(?:[.,]\d+)*(?:×| (?:ms|s|MB|readings/s)\b)")
    headlines = set(figure.findall(text("README").partition("## Speed")[2]))
    assert headlines
    assert headlines - set(figure.findall(text("speed"))) == set()


def test_every_setting_is_listed_with_its_default():
    listed = {name: row[1].strip() for row in rows("settings") for name in names(row[0])}
    assert listed.keys() == Settings.model_fields.keys()
    for name, field in Settings.model_fields.items():
        if field.default and name != "shift":
            shown = json.dumps(field.default) if isinstance(field.default, tuple) else field.default
            assert listed[name] == f"`{shown}`"


def test_every_command_is_listed_with_its_flags():
    shared = set().union(*(flags(row[0]) for row in rows("commands")))
    listed = {
        tuple(takewhile(str.islower, usage.split())): flags(row[2])
        for row in rows("commands")
        for usage in names(row[0])
        if not usage.startswith("-")
    }
    real = commands()
    assert listed.keys() == real.keys()
    for words, command in real.items():
        options = [{*each.opts, *each.secondary_opts} for each in command.params]
        assert listed[words] <= set().union(*options), words
        known = listed[words] | shared
        missing = [each for each in options if min(each)[0] == "-" and not each & known]
        assert missing == [], words


async def test_every_route_is_listed(serving):
    async with serving(role="web") as (_, http):
        paths = (await http.get("/openapi.json")).json()["paths"]
    real = {f"{method.upper()} {path}" for path in paths for method in paths[path]}
    assert {name for row in rows("api") for name in names(row[0]) if " /" in name} == real


def test_every_field_of_a_reading_and_of_a_verdict_is_explained():
    reading, verdict = text("messages").split("## A verdict")
    assert Reading.model_fields.keys() - set(names(reading)) == set()
    assert [field.name for field in fields(Verdict) if f"`{field.name}`" not in verdict] == []


def test_every_driver_is_listed():
    assert DRIVERS.keys() <= {name for row in rows("drivers") for name in names(row[0])}


def test_every_public_name_is_listed_with_real_arguments():
    listed = dict(re.findall(r"^(\w+)\(?(.*)", "\n".join(names(prose("python"))), re.MULTILINE))
    calls = dict(re.findall(r"`(\w+)\(([^`]+)\)`", prose("python")))
    assert set(pitchline.__all__) <= listed.keys()
    for name, arguments in calls.items():
        words = arguments.split(", ")
        keywords = dict.fromkeys(word[:-1] for word in words if word.endswith("="))
        in_order = [word for word in words if not word.endswith("=")]
        bound = signature(getattr(pitchline, name)).bind_partial(*in_order, **keywords)
        assert list(bound.arguments)[: len(in_order)] == in_order
