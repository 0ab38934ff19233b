"""Getting the light tunnel's zip from its publishers, verified, and keeping it for next time."""

import hashlib
import os
from contextlib import suppress
from http.client import HTTPException
from urllib.request import urlopen

from gnies_core.disk.atomic import replacing
from gnies_core.disk.folders import cache_folder
from gnies_core.errors import DataError
from gnies_core.monitor import Monitor

FILE_NAME = "lt_interventions_standard_v1.zip"
ADDRESS = f"https://causalchamber.s3.eu-central-1.amazonaws.com/downloadables/{FILE_NAME}"
MD5 = "476664d024f88e8b7640998bb5e9ee33"
SIZE = 3_909_455
_TIMEOUT_SECONDS = 20


def cached_archive() -> bytes | None:
    """The copy kept earlier, unless it is missing or damaged."""
    try:
        archive = (cache_folder() / FILE_NAME).read_bytes()
    except OSError:
        return None
    return archive if _is_genuine(archive) else None


def download_archive(monitor: Monitor | None = None) -> bytes:
    """The only request that the library ever makes. It carries none of the user's data."""
    monitor = monitor or Monitor()
    address = os.environ.get("GNIES_TUNNEL_ADDRESS", ADDRESS)  # a mirror, for closed networks
    archive = b""
    try:
        with urlopen(address, timeout=_TIMEOUT_SECONDS) as response:
            while len(archive) <= SIZE and (block := response.read(1 << 17)):
                archive += block
                monitor.report(min(len(archive) / SIZE, 1), "Downloading the light tunnel data")
    except (OSError, HTTPException) as error:
        raise DataError(
            f"The light tunnel data could not be downloaded ({getattr(error, 'reason', error)}). "
            f"If this computer is offline, get {FILE_NAME} on another one and open it here."
        ) from None
    if not _is_genuine(archive):
        raise DataError(
            "The download is not the publishers' file: its checksum differs. It may have been "
            "cut short or replaced by a login page. Try again, or open a copy of the zip."
        )
    return _keep(archive)


def accept_archive(archive: bytes) -> bytes:
    """A copy that the user got some other way."""
    if not _is_genuine(archive):
        raise DataError(
            f"That is not the publishers' {FILE_NAME}: its checksum differs. Use the zip exactly "
            "as downloaded, without unpacking it."
        )
    return _keep(archive)


def _is_genuine(archive: bytes) -> bool:
    return hashlib.md5(archive, usedforsecurity=False).hexdigest() == MD5


def _keep(archive: bytes) -> bytes:
    with suppress(OSError, DataError):  # without a writable cache the data still serve this once
        cache_folder().mkdir(parents=True, exist_ok=True)
        with replacing(cache_folder() / FILE_NAME) as file:
            file.write(archive)
    return archive
