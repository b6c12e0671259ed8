"""OpenGeoSys. Its files are VTK's, with the values at integration points added."""
