"""What an eye makes of a frame: rows of R, G, B and maybe W, with sRGB's primaries and white."""

import numpy as np

_TO_XYZ = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])


def _xyz(pixels):
    mean = np.mean(pixels, axis=0)
    return _TO_XYZ @ (mean[:3] + mean[3:].sum())


def luminance(pixels):
    return _xyz(pixels)[1]


def chromaticity_error(pixels, wanted):
    """Return the distance in u'v' between two frames' mean colours."""
    places = [xyz[:2] * (4, 9) / (xyz @ (1, 15, 3)) for xyz in map(_xyz, (pixels, wanted))]
    return np.linalg.norm(places[0] - places[1])


def primaries(pixels):
    """Count the pixels that are pure red, green or blue."""
    lit = np.asarray(pixels) > 0
    return np.count_nonzero((lit.sum(axis=1) == 1) & lit[:, :3].any(axis=1))
