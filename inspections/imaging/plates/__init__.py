"""Measuring a flat part on a photo that shows the scale card."""
