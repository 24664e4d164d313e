"""Changes to training examples: other rates, devices and murmurs."""
