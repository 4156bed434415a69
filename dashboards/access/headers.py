"""What every answer tells the browser not to do."""

from starlette.datastructures import MutableHeaders

_PAGE = (
    "default-src 'self'; img-src 'self' data:; object-src 'none'; base-uri 'none'; "
    "form-action 'self'; frame-ancestors 'none'"
)
_POLICIES = {
    # A chart carries its own styles, and a browser's PDF viewer counts as an object.
    "image/svg+xml": "default-src 'none'; style-src 'unsafe-inline'; img-src data:; "
    "frame-ancestors 'none'",
    "application/pdf": "script-src 'none'; frame-ancestors 'none'",
}
_ALWAYS = {
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
    "Referrer-Policy": "same-origin",  # with no-referrer, forms would send "Origin: null"
    "Cross-Origin-Resource-Policy": "same-origin",
    "Permissions-Policy": "camera=(), microphone=(), geolocation=()",
}


def protect(headers: MutableHeaders, *, secure: bool, private: bool) -> None:
    kind = headers.get("content-type", "").partition(";")[0]
    headers.update(_ALWAYS | {"Content-Security-Policy": _POLICIES.get(kind, _PAGE)})
    if secure:
        headers["Strict-Transport-Security"] = "max-age=15552000"
    if private:  # neither a proxy nor the Back button may show it to the next person
        headers["Cache-Control"] = "no-store"
