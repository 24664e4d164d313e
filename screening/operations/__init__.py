"""Running a site: health, metrics, backups, and the commands that start its processes."""
