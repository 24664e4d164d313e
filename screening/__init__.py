"""The Django project. This module stays empty so that `screen` starts without Django."""
