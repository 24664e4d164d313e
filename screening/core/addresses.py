"""Reading the addresses in the settings. One that cannot work is refused, with the reason."""

from pathlib import Path
from urllib.parse import parse_qsl, quote, urlencode, urlsplit

from django.core.exceptions import ImproperlyConfigured


def site_url(given: str) -> str:
    url = given.strip().rstrip("/")
    if not url.startswith(("http://", "https://")):
        raise ImproperlyConfigured("LUBDUB_SITE_URL must start with https:// or http://.")
    try:
        parts = urlsplit(url)
        is_whole = bool(parts.hostname) and parts.port != 0 and "@" not in parts.netloc
    except ValueError:
        is_whole = False
    if not is_whole:
        raise ImproperlyConfigured("LUBDUB_SITE_URL must look like https://lubdub.example.org.")
    if extra := url.partition(parts.netloc)[2]:
        raise ImproperlyConfigured(
            f"LUBDUB_SITE_URL ends in {extra}, but Lubdub cannot run under a sub-path. "
            "Give it a host name of its own, such as https://lubdub.example.org."
        )
    return url


def redis_url(given: str, ca_file: str) -> str:
    """With TLS, the address spells out the checks, since Celery by itself would make none."""
    if not given.startswith("rediss://"):
        if ca_file:
            raise ImproperlyConfigured("LUBDUB_REDIS_CA_FILE needs a rediss:// REDIS_URL.")
        return given
    parts = urlsplit(given)
    options = {"ssl_cert_reqs": "required"} | dict(parse_qsl(parts.query))
    # Celery's manual spells it CERT_REQUIRED, which the cache's client refuses.
    options["ssl_cert_reqs"] = options["ssl_cert_reqs"].lower().removeprefix("cert_")
    if ca_file:
        if not Path(ca_file).is_file():
            raise ImproperlyConfigured(f"LUBDUB_REDIS_CA_FILE: there is no file {ca_file}.")
        options["ssl_ca_certs"] = str(Path(ca_file).resolve())
    return parts._replace(query=urlencode(options, quote_via=quote)).geturl()
