"""``beremin info --study``: a command file to start from."""
