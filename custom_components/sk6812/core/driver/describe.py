"""What a host is told of a strip's settings."""

from dataclasses import replace

from ..dmx import patch_table
from ..interface.commands import PATTERNS
from ..interface.state import FEATURES, StripInfo
from ..light.scene import PALETTE_NAMES, effect_names
from ..settings.segment import SegmentConfig
from ..settings.strip import StripConfig


def describe(config: StripConfig) -> StripInfo:
    """Return the `info` of a strip with these settings."""
    picture = config.picture
    full = picture.pixels == picture.width * picture.height
    return StripInfo(
        id=config.key,
        name=config.name,
        chip=config.chip,
        pixels=picture.pixels,
        order=config.part.order,
        output=config.output,
        volts=float(config.part.volts),
        max_current_ma=config.max_current_ma,
        segments=tuple(_segment(segment, config) for segment in config.segment),
        effects=effect_names(picture.height),
        palettes=PALETTE_NAMES,
        protocols=config.dmx.protocols if config.dmx else (),
        patch=patch_table(config) if config.dmx else (),
        leds=config.pixels,
        width=picture.width if picture.is_matrix else None,
        height=picture.height if picture.is_matrix else None,
        cells=() if full else tuple(picture.cells.tolist()),
        patterns=PATTERNS,
        features=FEATURES,
    )


def _segment(segment: SegmentConfig, config: StripConfig) -> SegmentConfig:
    pixels = config.pixels_of(segment)
    return replace(segment, id=segment.key, start=int(pixels.min()), pixels=len(pixels))
