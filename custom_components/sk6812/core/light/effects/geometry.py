"""Figures that turn, fold and swing."""

import math
from functools import lru_cache

import numpy as np

from .effect import Pattern, mixed
from .noise import cells, chance, lane_keys, noise, periods
from .shapes import Row, clamp, distance, ease, fraction, hump, phase, spike, wave
from .view import CACHED_VIEWS, View

_STRANDS = np.array([[0], [0.5]], np.float32)


def contours(view: View, time: float, intensity: float) -> Pattern:
    """Draw the height lines of a land that slowly rises and sinks."""
    size = 18 if view.thin else max(view.span * 0.55, 8)
    land = noise(view, size, time * 0.025, shift=time * 0.01)
    # The whole land slopes, so that no part of it lies flat and bare.
    height = land * (1.5 + 2.5 * intensity) + (view.along + view.aside * 0.5) * (1.2 / size)
    lines = wave(height + phase(time, 9))
    return Pattern(land * 1.4 - 0.35, 0.2 + 0.8 * lines * lines * lines)


def helix(view: View, time: float, intensity: float) -> Pattern:
    """Wind two strands around each other, each brighter where it is in front."""
    pitch = (40 if view.thin else max(view.breadth * 2.6, 16)) * 2 ** (0.7 - 1.4 * intensity)
    turn = (view.along * (1 / pitch) + _STRANDS - phase(time, 14)) * math.tau
    nearness = 0.5 + 0.5 * np.cos(turn)
    if view.thin:
        return mixed(_STRANDS * 1.3 + 0.1, nearness**4)
    swing = view.breadth * 0.4
    slope = np.cos(turn) * (swing * math.tau / pitch)
    off = (view.aside - np.sin(turn) * swing) / np.sqrt(1 + slope * slope)
    strands = hump(off * (1 / max(view.breadth / 6, 1.6))) * (0.4 + 0.75 * nearness)
    between = ease(np.abs(np.sin(turn[0])) * swing - np.abs(view.aside))
    rungs = between * hump(fraction(view.along * (1 / 3)) * 3 - 1.5)
    layers = np.vstack([strands, rungs * 0.28])
    return mixed(np.array([[0.1], [0.75], [0.35]], np.float32), layers)


def kaleidoscope(view: View, time: float, intensity: float) -> Pattern:
    """Mirror drifting glass into a rosette."""
    out, around = _mirrored(view)
    fineness = 0.45 + 0.8 * intensity
    rings = wave(out * fineness + 0.4 * wave(around + phase(time, 43)) - phase(time, 16))
    petals = wave((around * 1.2 + out * 0.5) * fineness + phase(time, 26))
    glass = rings - petals
    return Pattern(glass * 0.16 + out * 0.2 + phase(time, 70) + 1, 0.12 + ease(np.abs(glass) * 1.7))


@lru_cache(CACHED_VIEWS)
def _mirrored(view: View) -> tuple[Row, Row]:
    """Fold the pixels eightfold about the middle, and again further out.

    Return how far each lies from the middle of its rosette, and from the nearest mirror.
    """
    half = 18 if view.thin else max(min(view.length, view.breadth) / 2, 8)
    along, aside = (
        np.abs((offset / half + 1) % 2 - 1) for offset in (view.along - view.length / 2, view.aside)
    )
    return distance(along, aside), np.minimum(along, aside)


def pendulums(view: View, time: float, intensity: float) -> Pattern:
    """Swing a row of pendulums, each a little faster than the last, into waves and out of them."""
    count = min(max(round(view.length / (4 if view.thin else 1)), 1), 48)
    number = (view.place * count).astype(np.intp)
    # All fall into line again when each has gained one swing on its neighbour.
    gained = phase(time, 11 * count + 11) * np.arange(1, count + 1)
    swings = np.sin((gained + phase(time, 5.5)) * math.tau).astype(np.float32).take(number)
    shade = (number.astype(np.float32) + 0.5) / count
    if view.thin:
        return Pattern(shade, 1 - (0.5 - 0.5 * swings) * (0.55 + 0.45 * intensity))
    bob = swings * (view.breadth * (0.25 + 0.25 * intensity))
    beyond = np.maximum(view.aside - np.maximum(bob, 0), np.minimum(bob, 0) - view.aside)
    return Pattern(shade, ease(1 - beyond) * (0.55 + 0.8 * np.abs(view.edgeward)))


def radar(view: View, time: float, intensity: float) -> Pattern:
    """Sweep a beam round, and leave the echoes that it finds glowing."""
    bearing = view.place if view.thin else 1 - view.angle
    sighting, since = periods(view.keys, time, 5, -bearing)
    edge = min(1.5 / view.length, 0.2) if view.thin else 0.04
    density = (0.01 + 0.04 * intensity) * (3 if view.thin else 1)
    echo = spike(since - edge, edge, 0.95 - edge) * (chance(sighting) < density)
    beam = spike(since - edge, edge, 0.15 + 0.35 * intensity) ** 2
    return Pattern(np.maximum(beam * 0.55, echo * 1.5), 0.16 + np.maximum(beam * 0.8, echo))


def tiles(view: View, time: float, intensity: float) -> Pattern:
    """Turn the tiles of a mosaic over, one here and one there, to new colours."""
    size = 6 if view.thin else max(round(min(view.span / 4.5, view.breadth / 2)), 1)
    column, place = cells(view.along, size)
    row, _ = cells(view.side, size)
    tile = column + lane_keys(int(row.max()) + 1).take(row)
    face, part = periods(tile, time, 8, chance(tile))
    # A tile stands on its edge, unseen, as it changes colour.
    width = ease((0.5 - np.abs(part - 0.5)) * (14 - 11 * intensity))
    shown = clamp((width - np.abs(2 * place - 1)) * size / 2 + 0.5) * width
    return Pattern(chance(face, 1), shown * (0.6 + 0.4 * chance(face, 2)))
