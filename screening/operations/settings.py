"""Settings of a deployment: its address, HTTPS, logs and metrics."""

import logging
from urllib.parse import urlsplit

from screening.core.addresses import site_url
from screening.core.environment import env

# The address that people use, for links in mail. An https one turns on the HTTPS protections.
SITE_URL = site_url(env.str("LUBDUB_SITE_URL", "http://127.0.0.1:8000"))
PROXY_COUNT = ALLAUTH_TRUSTED_PROXY_COUNT = env.int("LUBDUB_PROXY_COUNT", 0)
ALLOWED_HOSTS = [
    *("localhost", "127.0.0.1", "[::1]"),
    urlsplit(SITE_URL).hostname,
    *env.list("LUBDUB_ALLOWED_HOSTS", default=[]),
]
CSRF_TRUSTED_ORIGINS = [SITE_URL]
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SITE_URL.startswith("https:")
SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https") if PROXY_COUNT else None
# Only behind a proxy: `up --lan` has a certificate of its own making, which HSTS would lock out.
SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE and PROXY_COUNT > 0
SECURE_REDIRECT_EXEMPT = ["^healthz$", "^metrics$"]
SECURE_HSTS_SECONDS = env.int("LUBDUB_HSTS_SECONDS", 365 * 86400) if SECURE_SSL_REDIRECT else 0
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
# Share and sign-in links hold a key, which no other site may be told.
SECURE_REFERRER_POLICY = "same-origin"

METRICS_TOKEN = env.str("LUBDUB_METRICS_TOKEN", "")
# Uploads stop with this much room left, so that the database can finish those already taken.
RESERVED_DISK_BYTES = env.int("LUBDUB_RESERVED_DISK_MB", 64) * 2**20

_LEVELS = logging.getLevelNamesMapping()
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "text": {"()": "screening.core.logs.TextFormatter"},
        "json": {"()": "screening.core.logs.JsonFormatter"},
    },
    "handlers": {
        "console": {
            "class": "logging.StreamHandler",
            "formatter": env.choice("LUBDUB_LOG_FORMAT", ("text", "json"), "text"),
        }
    },
    "root": {"handlers": ["console"], "level": "WARNING"},
    # The level is for our own lines. At finer levels, libraries log what they are sent.
    "loggers": {
        "screening": {"level": env.choice("LUBDUB_LOG_LEVEL", _LEVELS, "WARNING")},
        "django": {"handlers": [], "level": "ERROR"},
        "gunicorn.error": {"handlers": ["console"], "level": "WARNING", "propagate": False},
    },
}
