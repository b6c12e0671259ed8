"""What the readers of several solvers share."""
