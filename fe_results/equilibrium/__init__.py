"""Equilibrium tells whether points, components and model were read as the solver meant them.

The nodal forces of the cells round an inner node cancel. No single limit parts a right reading
from a wrong one, so the reading is compared with its alternatives.
"""
