"""What a person does through the API, on the same functions as their pages."""
