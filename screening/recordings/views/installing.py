"""The site as an installed app: its manifest, its service worker, and the phone's share sheet."""

import json

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect, JsonResponse
from django.shortcuts import render
from django.templatetags.static import static
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext as _
from django.views.decorators.cache import cache_control
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_POST, require_safe

from screening.core.error_responses import drain
from screening.recordings.forms.uploading import ACCEPTED
from screening.recordings.offline import shared_files_url, worker_plan

PAPER = "#fbf7f0"
ICONS = (("icon", 192, "any"), ("icon", 512, "any"), ("maskable", 512, "maskable"))


def _language(request: HttpRequest) -> str:
    """From the address, because a browser asks for a manifest without the language cookie."""
    asked = request.GET.get("language", "")
    return asked if asked in dict(settings.LANGUAGES) else request.LANGUAGE_CODE


@login_not_required
@require_safe
@cache_control(no_cache=True)
def manifest(request: HttpRequest) -> HttpResponse:
    with translation.override(language := _language(request)):
        description, record = _("Listen to your heart with your phone"), _("Record a heartbeat")
    app = {
        **dict.fromkeys(("id", "scope", "start_url"), reverse("recordings:home")),
        **dict.fromkeys(("name", "short_name"), "Lubdub"),
        **dict.fromkeys(("theme_color", "background_color"), PAPER),
        "description": description,
        "lang": language,
        "display": "standalone",
        "icons": [
            {
                "src": static(f"img/{name}-{size}.png"),
                "sizes": f"{size}x{size}",
                "type": "image/png",
                "purpose": purpose,
            }
            for name, size, purpose in ICONS
        ],
        "shortcuts": [{"name": record, "url": reverse("recordings:start")}],
        "share_target": {
            "action": reverse("recordings:shared_file"),
            "method": "POST",
            "enctype": "multipart/form-data",
            "params": {"files": [{"name": "audio", "accept": ACCEPTED}]},
        },
    }
    return JsonResponse(app, content_type="application/manifest+json")


@login_not_required
@require_safe
@cache_control(no_cache=True)
def service_worker(request: HttpRequest) -> HttpResponse:
    """A browser installs it afresh whenever a byte of it changes."""
    plan = json.dumps(worker_plan(_language(request)))
    script = f'import {{ serve }} from "{static("js/app/worker.js")}";\nserve({plan});\n'
    return HttpResponse(script, "text/javascript")


@login_not_required
@require_safe
def offline(request: HttpRequest) -> HttpResponse:
    return render(request, "recordings/offline.html")


@login_not_required
@csrf_exempt
@require_POST
def shared_file(request: HttpRequest) -> HttpResponse:
    """The service worker takes a shared file. If it is not running, the upload page asks again.

    Any site can post here, so this stores nothing and leaves the session alone.
    """
    drain(request)
    return HttpResponseRedirect(shared_files_url(), status=303)
