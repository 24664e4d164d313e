"""A programme's patients: who they are, what they agreed to and what is still to do."""
