from django.urls import path

from screening.review import views

app_name = "review"
urlpatterns = [path("", views.home, name="home")]
