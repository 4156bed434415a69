"""The service's own certificate."""

import ssl
from pathlib import Path

from standards.errors import InputError


def server_context(cert: Path | None, key: Path | None) -> ssl.SSLContext | None:
    """None where neither file is set."""
    if not (cert or key):
        return None
    if not (cert and key):
        raise InputError("settings tls_cert and tls_key: set both or neither")
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    try:
        context.load_cert_chain(cert, key, password="")  # a service cannot answer a prompt
    except ssl.SSLError:
        raise InputError(
            f"{cert} and {key} must be a PEM certificate and its unencrypted key"
        ) from None
    except OSError as error:
        raise InputError(
            f"cannot read tls_cert {cert} or tls_key {key}: {error.strerror}"
        ) from None
    return context
