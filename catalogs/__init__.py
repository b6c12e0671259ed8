"""The vocabulary: the `grammar`, the declared `commands`, and the `concepts` they exchange."""
