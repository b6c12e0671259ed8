"""SIMU_EPROUVETTE: standard specimens, meshed here and solved by CalculiX.

`kinds` has a class for each specimen. `grids` and `meshes` make their cells, and `models` their
supports and loads. `deck` writes that for CalculiX, `solver` runs it, and `cache` keeps the result.
"""
