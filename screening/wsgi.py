import os

from django.core.wsgi import get_wsgi_application
from django.urls import reverse

from screening.core.resource_limits.forking import freeze_loaded_objects
from screening.core.storage import remove_stale_uploads

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "screening.settings")
application = get_wsgi_application()

# Imports every view now, so that gunicorn's forked workers start warm.
reverse("healthz")
remove_stale_uploads()
freeze_loaded_objects()
