"""A whole site as one zip, which restores into either database and either storage."""
