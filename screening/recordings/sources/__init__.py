"""Which source a recording belongs to, and what is known of how well it is served."""
