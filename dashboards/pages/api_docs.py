"""The OpenAPI description as a page, which needs neither a script nor the internet."""

from collections import defaultdict
from typing import Any, NamedTuple

from fastapi import APIRouter, Request
from fastapi.responses import HTMLResponse

from dashboards.pages.templating import page
from dashboards.site import SiteOf

router = APIRouter()

Schema = dict[str, Any]


class Word(NamedTuple):
    """A piece of a type's description. A `shape` links to its table."""

    text: str
    shape: bool = False


@router.get("/docs")
def api_docs(request: Request, site: SiteOf) -> HTMLResponse:
    described = request.app.openapi()
    subjects = defaultdict(list)
    for path, methods in described["paths"].items():
        for method, operation in methods.items():
            subjects[operation.get("tags", ["other"])[0]].append((method.upper(), path, operation))
    named = described["components"]["schemas"]
    return page(
        "api_docs.html",
        site,
        subjects=dict(sorted(subjects.items(), key=lambda pair: pair[0] != "readings")),
        shapes={name: shape for name, shape in named.items() if "properties" in shape},
        in_words=lambda schema: _in_words(schema, named),
    )


def _in_words(schema: Schema, named: dict[str, Schema]) -> list[Word]:
    if "$ref" in schema:
        name = schema["$ref"].rpartition("/")[2]
        return [Word(name, True)] if "properties" in named[name] else _in_words(named[name], named)
    if "anyOf" in schema:
        each = ([Word(" or "), *_in_words(choice, named)] for choice in schema["anyOf"])
        return [word for words in each for word in words][1:]
    if "enum" in schema or "const" in schema:
        return [Word(" | ".join(f'"{value}"' for value in schema.get("enum") or [schema["const"]]))]
    if schema.get("items"):
        return [Word("array of ("), *_in_words(schema["items"], named), Word(")")]
    if "properties" in schema:
        return [Word(schema.get("title") or f"object with {', '.join(schema['properties'])}")]
    kind = schema.get("format") or schema.get("type", "any")
    return [Word(kind if isinstance(kind, str) else " or ".join(kind))]
