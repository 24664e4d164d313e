from django.urls import include, path

from screening.api import views
from screening.api.tokens import routes

app_name = "api"
urlpatterns = [
    path("", views.reference, name="reference"),
    path("schema/", views.schema, name="schema"),
    path("tokens/", routes.TokensView.as_view(), name="tokens"),
    path("tokens/<uuid:token_id>/", routes.TokenView.as_view(), name="token"),
    path("", include("screening.recordings.api.urls")),
    path("review/", include("screening.review.api.urls")),
    path("", include("screening.programmes.api.urls")),
    path("curation/", include("screening.curation.api.urls")),
]
