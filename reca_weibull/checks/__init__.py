"""The checks of a calibration and of a prediction. One that finds nothing to say gives None."""
