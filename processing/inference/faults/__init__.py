"""What a recorder did to the sound, where that would make an answer wrong."""
