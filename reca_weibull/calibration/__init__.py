"""RECA_WEIBULL: from the tests as they were given to the table of m and σu."""
