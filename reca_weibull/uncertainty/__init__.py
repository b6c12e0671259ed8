"""Intervals of m and σu, and the draws from which predictions take their bands."""
