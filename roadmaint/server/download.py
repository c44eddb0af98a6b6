"""One request to a Maven repository, with its failure in words."""

import re
import time
from contextlib import suppress
from email.utils import parsedate_to_datetime
from http import HTTPStatus
from typing import NamedTuple

import requests

TIMEOUT_SECONDS = 30
BUSY_SECONDS = 1.0  # to wait for a busy repository that does not say how long
LONGEST_WAIT_SECONDS = 30.0


class Failure(NamedTuple):
    """`wait` is the seconds before another try; None where that could not help."""

    cause: str
    wait: float | None = 0.0


def download(url: str) -> bytes | Failure:
    try:
        with requests.get(url, timeout=TIMEOUT_SECONDS) as response:
            status = response.status_code
            if status == HTTPStatus.OK:
                return response.content
            asked = response.headers.get("Retry-After", "")
    except requests.RequestException as error:
        return Failure(re.sub(r"//[^/\s]*@", "//", f"the connection failed: {error}"))
    if status in (HTTPStatus.UNAUTHORIZED, HTTPStatus.FORBIDDEN):
        return Failure(
            f"the repository wants another login, or refuses this one (HTTP {status}); "
            "a mirror's goes in its address, as https://USER:PASSWORD@HOST",
            None,
        )
    if status == HTTPStatus.TOO_MANY_REQUESTS or status >= HTTPStatus.INTERNAL_SERVER_ERROR:
        wait = _seconds(asked)
        cause = f"the repository is busy or down (HTTP {status})"
        if wait > LONGEST_WAIT_SECONDS:
            return Failure(f"{cause}, and asks for a wait of {wait:,.0f} s", None)
        return Failure(cause, wait)
    return Failure(f"the repository does not serve it (HTTP {status})")


def _seconds(retry_after: str) -> float:
    """The header holds seconds or a date."""
    if re.fullmatch(r"\d{1,9}", retry_after.strip()):
        return float(retry_after)
    with suppress(ValueError, OverflowError):
        return max(parsedate_to_datetime(retry_after).timestamp() - time.time(), 0.0)
    return BUSY_SECONDS
