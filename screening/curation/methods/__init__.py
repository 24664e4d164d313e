"""Running the published methods on the site's recordings."""
