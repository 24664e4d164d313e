from django.urls import path

from screening.accounts import languages, views

app_name = "accounts"
urlpatterns = [
    path("link/<slug:token>/", views.use_link, name="link"),
    path("language/<slug:language>/", languages.choose, name="language"),
]
