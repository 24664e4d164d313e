"""From beats to an answer: the networks, the features, the forest and the quality gate."""
