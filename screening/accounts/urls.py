from django.urls import path

from screening.accounts import views

app_name = "accounts"
urlpatterns = [path("link/<slug:token>/", views.use_link, name="link")]
