"""What the site's benchmarks share: real clips, a light client, and private sites to load."""
