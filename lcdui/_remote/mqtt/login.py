"""The password and the certificates. They are read for each connection, so they can be renewed."""

import os
import ssl

from lcdui._errors import LcduiError, describe
from lcdui._remote.mqtt.url import Broker

_LONGEST_PASSWORD = 65535  # What the protocol can carry.


def check_login(broker: Broker) -> None:
    if password(broker) is not None and not broker.user:
        raise LcduiError("the broker's password needs a user; give it as mqtt://USER@HOST")
    if broker.ca:  # The system's own take too long to load here.
        tls_context(broker)


def password(broker: Broker) -> bytes | None:
    path = broker.password_file or os.environ.get("LCDUI_MQTT_PASSWORD_FILE")
    if not path:
        return os.fsencode(os.environ.get("LCDUI_MQTT_PASSWORD", "")) or None
    # No error names the file, in case the password itself was put there.
    origin = "password_file=" if broker.password_file else "LCDUI_MQTT_PASSWORD_FILE"
    try:
        with open(os.path.expanduser(path), "rb") as file:
            line = file.readline(_LONGEST_PASSWORD).rstrip(b"\r\n")
    except OSError as error:
        raise LcduiError(
            f"cannot read the broker's password ({describe(error)}); check the path in {origin}"
        ) from None
    if not line:
        raise LcduiError(f"the file in {origin} has no password; put it on the first line")
    return line


def tls_context(broker: Broker) -> ssl.SSLContext:
    """It checks the certificate and the host's name. A private CA is then the only one trusted."""
    if not broker.ca:
        return ssl.create_default_context()
    try:
        context = ssl.create_default_context(cafile=os.path.expanduser(broker.ca))
    except OSError as error:
        reason = "it holds no certificate" if isinstance(error, ssl.SSLError) else describe(error)
        raise LcduiError(
            f"cannot use {broker.ca} ({reason}); give ca= the CA's certificate as a PEM file"
        ) from None
    context.verify_flags &= ~ssl.VERIFY_X509_STRICT  # Python 3.13 refuses most home-made CAs.
    return context
