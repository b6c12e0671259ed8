"""What a file's fields and columns stand for: which is the stress, and which its XY."""
