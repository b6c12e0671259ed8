"""CALC_G: J of any cracked body, by the domain integral.

`crack` finds the lips and the boundaries round a front, `ring` sets the virtual advance θ,
`integral` and `lips` follow the two terms of Π(θ), and `operator` makes the table.
"""
