"""`pitchline user`"""

import json
import sys
from typing import Annotated, Any

import typer

from pitchline.cli import options
from pitchline.cli.database import opened
from pitchline.cli.terminal import say, say_table

app = typer.Typer()
user = typer.Typer(no_args_is_help=True, help="Accounts, roles and tokens.")
app.add_typer(user, name="user")

Name = Annotated[str, typer.Argument(metavar="NAME")]
_ROLES = "viewer|inspector|engineer|admin"


@user.command()
def add(
    name: Name,
    role: Annotated[str, typer.Option(metavar=_ROLES, help="What it may do.")] = "viewer",
    who: options.Who = None,
    data: options.Data = None,
    db: options.Db = None,
    config: options.Config = None,
) -> None:
    """Create an account.

    The password is asked for, or read from standard input.
    """
    from spc.service.accounts import add_account, has_accounts, role_named

    role, secret = role_named(role), _password()
    with opened(config, data, db, create=True) as (store, _):
        first = not has_accounts(store)
        add_account(store, name, role, secret, who=who or options.login())
        say(f"Added {name.lower()} as {role}{f' in {store.file}' if store.file else ''}.")
    if first:
        say("From now on the pages need a sign-in, and the API and the stations a token.")


@user.command("list")
def list_(
    as_json: options.Json = False,
    data: options.Data = None,
    db: options.Db = None,
    config: options.Config = None,
) -> None:
    """List the accounts."""
    from spc.service.accounts import list_accounts

    with opened(config, data, db) as (store, _):
        _print(list_accounts(store), as_json, "There are no accounts.")


@user.command()
def role(
    name: Name,
    role: Annotated[str, typer.Argument(metavar=_ROLES)],
    who: options.Who = None,
    data: options.Data = None,
    db: options.Db = None,
    config: options.Config = None,
) -> None:
    """Change an account's role.

    This holds for its open sessions and its tokens too.
    """
    from spc.service.accounts import set_role

    with opened(config, data, db) as (store, _):
        set_role(store, name, role, who=who or options.login())
    say(f"{name} is now {role}.")


@user.command()
def password(
    name: Name,
    who: options.Who = None,
    data: options.Data = None,
    db: options.Db = None,
    config: options.Config = None,
) -> None:
    """Set a new password, and end the account's sessions.

    The password is asked for, or read from standard input.
    """
    from spc.service.accounts import set_password

    with opened(config, data, db) as (store, _):
        set_password(store, name, _password(), who=who or options.login())
    say(f"{name} has a new password, and is signed out everywhere.")


@user.command()
def remove(
    name: Name,
    who: options.Who = None,
    data: options.Data = None,
    db: options.Db = None,
    config: options.Config = None,
) -> None:
    """Remove an account, with its sessions and tokens."""
    from spc.service.accounts import has_accounts, remove_account

    with opened(config, data, db) as (store, _):
        remove_account(store, name, who=who or options.login())
        say(f"Removed {name}.")
        if not has_accounts(store):
            say("No account is left: a service on loopback is open, and any other admits no user.")


@user.command()
def token(
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="An account.")] = None,
    station: Annotated[str | None, typer.Option(help="In place of an account.")] = None,
    label: Annotated[str, typer.Option(help="What the token is for.")] = "",
    as_json: options.Json = False,
    who: options.Who = None,
    data: options.Data = None,
    db: options.Db = None,
    config: options.Config = None,
) -> None:
    """Make a token for an account or a station.

    It is printed this once.
    """
    from spc.service.accounts import issue_token

    with opened(config, data, db) as (store, _):
        id_, secret = issue_token(
            store, account=name, station=station, label=label, who=who or options.login()
        )
    print(json.dumps({"id": id_, "token": secret}) if as_json else secret)
    if not as_json:
        print(f"It is not shown again. To end it: pitchline user revoke {id_}", file=sys.stderr)


@user.command()
def tokens(
    as_json: options.Json = False,
    data: options.Data = None,
    db: options.Db = None,
    config: options.Config = None,
) -> None:
    """List the tokens by their ids."""
    from spc.service.accounts import list_tokens

    with opened(config, data, db) as (store, _):
        _print(list_tokens(store), as_json, "There are no tokens.")


@user.command()
def revoke(
    id_: Annotated[str, typer.Argument(metavar="ID")],
    who: options.Who = None,
    data: options.Data = None,
    db: options.Db = None,
    config: options.Config = None,
) -> None:
    """End a token at once."""
    from spc.service.accounts import revoke_token

    with opened(config, data, db) as (store, _):
        revoke_token(store, id_, who=who or options.login())
    say(f"Revoked token {id_}.")


def _password() -> str:
    if sys.stdin.isatty():
        return str(typer.prompt("Password", hide_input=True, confirmation_prompt=True, err=True))
    line = sys.stdin.buffer.readline(4096).decode("utf-8-sig", errors="surrogateescape")
    return line.rstrip("\r\n")


def _print(items: list[dict[str, Any]], as_json: bool, otherwise: str) -> None:
    if as_json:
        print(json.dumps(items))
    elif not items:
        say(otherwise)
    else:
        rows = [list(items[0]), *([text or "-" for text in item.values()] for item in items)]
        say_table(rows)
