"""Settings, from the environment. Each app adds its own in its `settings.py`."""

import os
from typing import Any
from urllib.parse import quote

from csp.constants import NONE, SELF
from django.conf import global_settings
from django.utils.translation import to_language

from screening.accounts.settings import *  # noqa: F403
from screening.api.settings import *  # noqa: F403
from screening.core.addresses import redis_url
from screening.core.environment import (
    ASSETS_DIR,
    PACKAGE_DIR,
    broker_socket,
    data_dir,
    env,
    private_folder,
    stored_secret,
    time_zone,
)
from screening.curation.settings import *  # noqa: F403
from screening.operations.settings import *  # noqa: F403
from screening.recordings.settings import *  # noqa: F403
from screening.review.settings import *  # noqa: F403

DATA_DIR = private_folder(data_dir())
os.environ.setdefault("NUMBA_CACHE_DIR", str(DATA_DIR / "cache" / "numba"))
os.environ.setdefault("MPLCONFIGDIR", str(DATA_DIR / "cache" / "matplotlib"))

DEBUG = env.bool("LUBDUB_DEBUG", False)
SECRET_KEY = env.str("LUBDUB_SECRET_KEY", "") or stored_secret(DATA_DIR)

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": [SELF],
        "img-src": [SELF, "data:", "blob:"],
        "media-src": [SELF, "blob:"],
        "object-src": [NONE],
        "base-uri": [NONE],
        "frame-ancestors": [NONE],
        "form-action": [SELF],
    }
}

INSTALLED_APPS = [
    "screening.accounts",
    "screening.api",
    "screening.recordings",
    "screening.review",
    "screening.programmes",
    "screening.curation",
    "screening.operations",
    "django.contrib.admin",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "allauth",
    "allauth.account",
    "allauth.mfa",
    "axes",
    "rest_framework",
    "django_filters",
    "drf_spectacular",
    "drf_spectacular_sidecar",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "screening.core.compression.CompressTextMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "screening.core.logs.RequestLogMiddleware",
    "csp.middleware.CSPMiddleware",
    "screening.core.error_responses.OutageMiddleware",
    "screening.api.privacy.NoStoreMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "screening.accounts.languages.LanguageMiddleware",
    "screening.core.time_zones.TimeZoneMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "screening.recordings.uploading.receiving.RefuseOversizeMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "allauth.account.middleware.AccountMiddleware",
    "screening.accounts.two_factor.RequireTwoFactorMiddleware",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "screening.urls"
FORM_RENDERER = "screening.core.forms.Renderer"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "screening.accounts.navigation.navigation",
            ]
        },
    }
]

LANGUAGE_CODE = "en"
LOCALE_PATHS = [PACKAGE_DIR / "locale"]
# Only a language with a catalogue of our own: Django's alone would translate half of each page.
_CATALOGUES = LOCALE_PATHS[0].glob("*/LC_MESSAGES/django.mo")
_TRANSLATED = {"en", *(to_language(path.parts[-3]) for path in _CATALOGUES)}
LANGUAGES = [(code, name) for code, name in global_settings.LANGUAGES if code in _TRANSLATED]
TIME_ZONE = time_zone()

DATABASES: dict[str, Any]
if env.str("DATABASE_URL", ""):
    DATABASES = {"default": env.db_url("DATABASE_URL")}
else:
    DATABASES = {"default": {"ENGINE": "django.db.backends.sqlite3"}}
    DATABASES["default"]["NAME"] = DATA_DIR / "lubdub.sqlite3"
DATABASES["default"] |= {"CONN_MAX_AGE": 600, "CONN_HEALTH_CHECKS": True}
if "sqlite" in DATABASES["default"]["ENGINE"]:
    DATABASES["default"]["OPTIONS"] = {
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA secure_delete=ON",
        "transaction_mode": "IMMEDIATE",
        "timeout": 30,
    }
else:
    DATABASES["default"].setdefault("OPTIONS", {}).setdefault("connect_timeout", 5)
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

STORAGES: dict[str, Any] = {
    "default": {"BACKEND": "screening.core.storage.DurableStorage"},
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}
if bucket := env.str("LUBDUB_S3_BUCKET", ""):
    STORAGES["default"] = {"BACKEND": "screening.core.bucket.BucketStorage"}
    STORAGES["default"]["OPTIONS"] = {"bucket_name": bucket}
MEDIA_ROOT = private_folder(DATA_DIR / "files")
FILE_UPLOAD_TEMP_DIR = private_folder(DATA_DIR / "incoming")
FILE_UPLOAD_HANDLERS = ["screening.recordings.uploading.receiving.DiskUploadHandler"]
FILE_UPLOAD_PERMISSIONS = 0o600
STATIC_URL = "/static/"
STATICFILES_DIRS = [ASSETS_DIR / "static"]
WHITENOISE_USE_FINDERS = True

# Short, so that an upload is not held up by a broker that is down.
REDIS_TIMEOUTS = {"socket_connect_timeout": 1, "socket_timeout": 2}
REDIS_PREFIX = env.str("LUBDUB_REDIS_PREFIX", "lubdub")
REDIS_URL = CELERY_BROKER_URL = redis_url(
    env.str("REDIS_URL", ""), env.str("LUBDUB_REDIS_CA_FILE", "")
)
BROKER_SOCKET = None if REDIS_URL else broker_socket(DATA_DIR)
if BROKER_SOCKET:
    REDIS_URL = f"unix://{quote(str(BROKER_SOCKET))}"
    CELERY_BROKER_URL = f"redis+socket://{quote(str(BROKER_SOCKET))}"
CACHES = {
    "default": {
        "BACKEND": "screening.core.cache.OptionalRedisCache",
        "LOCATION": REDIS_URL,
        "KEY_PREFIX": REDIS_PREFIX,
        "OPTIONS": REDIS_TIMEOUTS,
    }
}
CELERY_BROKER_TRANSPORT_OPTIONS = {
    "global_keyprefix": f"{REDIS_PREFIX}:",
    # Sweepers send lost work again, so the broker need not keep a copy of each message in hand.
    "ack_emulation": False,
    **REDIS_TIMEOUTS,
}
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
# Celery would connect to the database afresh for every task.
CELERY_DB_REUSE_MAX = 1000
CELERY_TIMEZONE = TIME_ZONE

globals().update(env.email_url_config(env.str("EMAIL_URL", "") or "consolemail://"))
EMAIL_TIMEOUT = 10
DEFAULT_FROM_EMAIL = env.str("LUBDUB_FROM_EMAIL", "Lubdub <lubdub@localhost>")
