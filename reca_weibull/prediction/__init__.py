"""POST_WEIBULL: the load at a risk, the risk at a load, and their bands."""
