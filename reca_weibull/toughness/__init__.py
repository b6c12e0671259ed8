"""Cracked specimens: J from a record of their force, and the Master Curve."""
