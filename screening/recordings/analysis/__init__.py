"""Running the engine on stored recordings, and choosing the model that does it."""
