"""Keeping other web pages out. Any page open in a browser can send requests to the service."""

from urllib.parse import urlsplit

from starlette.requests import Request

from daq.listener import is_loopback


def cross_site(request: Request, public_url: str | None) -> bool:
    """Following a link from elsewhere is fine. Programs send neither header."""
    headers = request.headers
    if headers.get("sec-fetch-site", "none") not in ("none", "same-origin"):
        return request.method != "GET" or headers.get("sec-fetch-dest") != "document"
    # A proxy may have taken off TLS without saying so.
    own = {f"{scheme}://{headers.get('host')}" for scheme in (request.scope["scheme"], "https")}
    return headers.get("origin") not in {None, public_url, *own}


def known_host(request: Request, public_url: str | None) -> bool:
    """Another site can point its own name at 127.0.0.1, and would then be of the same origin."""
    try:
        name = urlsplit(f"//{request.headers.get('host', 'localhost')}").hostname or ""
    except ValueError:
        return False
    return is_loopback(name) or (public_url is not None and name == urlsplit(public_url).hostname)
