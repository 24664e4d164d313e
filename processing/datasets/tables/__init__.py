"""Reading tables as people save them, and the words in their cells."""
