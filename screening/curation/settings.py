"""Settings of curation, read with `screening.core.environment.env`."""

from screening.core.environment import env

# For a site that may not use one of the public sets, such as one that has no published licence.
STARTER_SOURCES_LEFT_OUT = env.list("LUBDUB_STARTER_SOURCES_LEFT_OUT", default=[])
