"""The Master Curve and its reference temperature T0, after ASTM E1921."""
