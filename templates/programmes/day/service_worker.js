{% load static %}importScripts("{% static 'js/programmes/day/cache.js' %}");
