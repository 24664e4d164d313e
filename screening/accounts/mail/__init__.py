"""Mail that outlasts a mail server which is down or busy."""
