"""Settings of uploads."""

from screening.core.environment import env

ANON_UPLOAD_RATE = env.str("LUBDUB_ANON_UPLOAD_RATE", "60/hour")
USER_UPLOAD_RATE = env.str("LUBDUB_USER_UPLOAD_RATE", "1000/hour")
ANON_RETENTION_DAYS = env.int("LUBDUB_ANON_RETENTION_DAYS", 30)
