from allauth.account.decorators import secure_admin_login
from django.contrib import admin
from django.urls import include, path

from screening.operations.health import healthz
from screening.operations.metrics import metrics

# The admin's own form would bypass two-factor sign-in.
admin.site.login = secure_admin_login(admin.site.login)  # type: ignore[method-assign]

urlpatterns = [
    path("", include("screening.recordings.urls")),
    path("accounts/", include("screening.accounts.urls")),
    path("accounts/tokens/", include("screening.api.page_urls")),
    path("accounts/", include("allauth.urls")),
    path("review/", include("screening.review.urls")),
    path("programmes/", include("screening.programmes.urls")),
    path("curation/", include("screening.curation.urls")),
    path("admin/", admin.site.urls),
    path("api/v1/", include("screening.api.urls")),
    path("healthz", healthz, name="healthz"),
    path("metrics", metrics, name="metrics"),
]

handler400 = "screening.core.error_responses.bad_request"
handler404 = "screening.core.error_responses.not_found"
handler500 = "screening.core.error_responses.server_error"
