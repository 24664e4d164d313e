"""What a programme has achieved, in counts that name no patient."""
