"""The site's own settings, in a throwaway data folder. `DATABASE_URL` still chooses the database.

Tests in this process have no worker: they use the `work_off` fixture. `live_site` has real ones.
"""

import atexit
import os
import shutil
import tempfile

os.environ["LUBDUB_DATA_DIR"] = tempfile.mkdtemp(prefix="lubdub-test-")
atexit.register(shutil.rmtree, os.environ["LUBDUB_DATA_DIR"], ignore_errors=True)

from screening.settings import *  # noqa: F403
from screening.settings import DATA_DIR, DATABASES

if "sqlite" in DATABASES["default"]["ENGINE"]:
    # A file, so that threads meet the same locking as in production.
    DATABASES["default"]["TEST"] = {"NAME": str(DATA_DIR / "test.sqlite3")}
else:
    DATABASES["default"]["TEST"] = {"NAME": f"lubdub_test_{os.getpid()}"}

CACHES = {"default": {"BACKEND": "django.core.cache.backends.locmem.LocMemCache"}}
CELERY_BROKER_URL = "memory://"
REDIS_URL = f"unix://{DATA_DIR}/no-redis"
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
# A test that wants a case picked at random turns these up itself.
REVIEW_SAMPLE_SHARE = REVIEW_KNOWN_ANSWER_SHARE = 0
