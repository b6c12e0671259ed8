"""Points, cells and named arrays: the data model of VTK, XDMF and meshio."""
