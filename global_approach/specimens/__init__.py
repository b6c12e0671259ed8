"""SIMU_EPROUVETTE: standard specimens, meshed here and solved by CalculiX.

`grids` makes quadrangles, `meshes` the shape of each specimen, and `models` its supports and its
load. `deck` writes that for CalculiX, `solver` runs it, and `store` keeps the solution.
"""
