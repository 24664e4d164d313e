"""What a result means, in words for a worried reader and for their doctor."""
