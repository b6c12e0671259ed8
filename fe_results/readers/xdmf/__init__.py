"""XDMF, the format of FEniCS among others."""

from fe_results.readers.common.format import Format

FORMATS = (Format("XDMF", f"{__name__}.reader", rb"<Xdmf"),)
