"""A calibrated law in a table. It is written here and read here, and nowhere else."""
