import re

from pitchline.cli.contents import PANELS
from tests.rig.manual import commands


def test_help_lists_every_command_in_its_panel_with_a_short_line(cli):
    _, listing = cli("--help").out.split("Start here")
    rows = re.findall(r"^\W (\w+) +(.*?) *\W$", listing, re.MULTILINE)
    assert [name for name, _ in rows] == [name for names in PANELS.values() for name in names]
    assert [name for name, line in rows if not 0 < len(line) <= 64] == []


def test_no_command_is_left_outside_the_panels(cli):
    assert " Commands " not in cli("--help").out


def test_every_command_that_takes_a_reason_takes_it_under_both_flags():
    flags = [option.opts for command in commands().values() for option in command.params]
    reasons = {tuple(each) for each in flags if {"--why", "--reason"} & set(each)}
    assert reasons == {("--why", "--reason")}
