{% load static %}import "{% static 'js/live/worker.js' %}";
