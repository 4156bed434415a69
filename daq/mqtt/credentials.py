"""What a broker's URL does not say: whom to trust, and how to sign in."""

import ssl
from dataclasses import dataclass, field, replace
from pathlib import Path

from daq.files import read_text
from daq.mqtt.address import Broker
from standards.errors import InputError

PASSWORD_VARIABLE = "PITCHLINE_BROKER_PASSWORD"
_LONGEST = 1000


@dataclass(frozen=True)
class Credentials:
    ca: Path | None = None
    user: str | None = None
    password: str | None = field(default=None, repr=False)
    password_file: Path | None = None

    def at(self, url: str, usual_user: str | None = None) -> Broker:
        """The URL's own user and password come first, then the file, then `password`."""
        broker = Broker.parse(url)
        password = broker.password or self._from_file() or self.password or None
        user = broker.username or self.user or (usual_user if password else None)
        if password and not user:
            raise InputError(f"the password for the broker {broker} needs a user name")
        for text in (user or "", password or ""):
            if len(text) > _LONGEST or not text.isprintable():
                raise InputError(
                    f"the user name and the password for the broker {broker} "
                    f"must each be one line of at most {_LONGEST} characters"
                )
        if self.ca:
            _check_ca(self.ca, broker)
        return replace(broker, username=user, password=password, ca=self.ca)

    def _from_file(self) -> str | None:
        if self.password_file is None:
            return None
        if password := read_text(self.password_file).strip():
            return password
        raise InputError(f"the password file {self.password_file} is empty")


def _check_ca(file: Path, broker: Broker) -> None:
    if not broker.tls:
        raise InputError(f"a CA file is given, but {broker} has no TLS: write mqtts://")
    try:
        ssl.create_default_context(cafile=file)
    except ssl.SSLError:
        raise InputError(f"the CA file {file} holds no certificate in PEM form") from None
    except OSError as error:
        raise InputError(f"cannot read the CA file {file}: {error.strerror}") from None
