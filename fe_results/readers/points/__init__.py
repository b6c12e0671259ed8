"""Integration points that the user has exported from any solver: as arrays, or as a table."""

from fe_results.readers.common.format import Format

FORMATS = (Format("NPZ", f"{__name__}.npz", rb"(?s)\APK\x03\x04.{26,200}\.npy", (".npz",)),)
