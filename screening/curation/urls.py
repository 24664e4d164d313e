from django.urls import path

from screening.curation import views

app_name = "curation"
urlpatterns = [path("", views.home, name="home")]
