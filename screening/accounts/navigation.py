"""The links at the top of every page."""

from typing import Any

from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from screening.accounts.roles import Role, has_role

STAFF_LINKS = [
    (_("Review"), "review:home", (Role.CLINICIAN, Role.ADMINISTRATOR)),
    (_("Programmes"), "programmes:home", (Role.SCREENER, Role.CLINICIAN, Role.ADMINISTRATOR)),
    (_("Curation"), "curation:home", (Role.CURATOR, Role.ADMINISTRATOR)),
    (_("Admin"), "admin:index", (Role.ADMINISTRATOR,)),
]


def navigation(request: HttpRequest) -> dict[str, Any]:
    user = getattr(request, "user", None)
    links = [(text, reverse(name)) for text, name, roles in STAFF_LINKS if has_role(user, *roles)]
    return {
        "staff_links": [
            {"text": text, "url": url, "current": request.path.startswith(url)}
            for text, url in links
        ]
    }
