"""How answers hold up when a recorder, a second channel or a moving hand alters the sound."""
