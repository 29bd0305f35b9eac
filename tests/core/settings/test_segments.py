"""Segments as runs and as rectangles."""

import pytest

from sk6812 import ConfigError, StripConfig

BOX = {"name": "Box", "x": 1, "y": 1, "width": 2, "height": 2}


def matrix(*segments, **layout):
    return StripConfig(pixels=12, layout={"width": 4, **layout}, segment=segments)


def test_a_rectangle_counts_in_reading_order_or_backwards():
    for reverse, pixels in ((False, [5, 6, 9, 10]), (True, [10, 9, 6, 5])):
        config = matrix(BOX | {"reverse": reverse})
        assert config.pixels_of(config.segment[0]).tolist() == pixels
        assert StripConfig.from_dict(config.to_dict()) == config


@pytest.mark.parametrize(
    ("segments", "key", "words"),
    [
        ([BOX | {"x": 3}], "width", "ends in column 4, but the last is 3"),
        ([BOX | {"y": 2}], "height", "ends in row 3, but the last is 2"),
        ([BOX | {"start": 0}], "start", "both a rectangle and start"),
        ([{"name": "Box", "x": 1, "width": 2}], "height", "height is missing"),
        ([{"name": "Run", "pixels": 2}], "start", "start is missing"),
        ([{"name": "Run", "start": 6, "pixels": 2}, BOX], "x", "overlap at pixel 6"),
    ],
)
def test_a_segment_that_does_not_fit_is_refused(segments, key, words):
    with pytest.raises(ConfigError, match=words) as caught:
        matrix(*segments)
    assert caught.value.key == key


def test_segments_count_the_picture_and_not_the_wire():
    with pytest.raises(ConfigError, match="the strip's last is 2"):
        StripConfig(pixels=4, layout={"skip": 0}, segment={"name": "A", "start": 0, "pixels": 4})
    with pytest.raises(ConfigError, match="the strip is no matrix"):
        StripConfig(pixels=12, segment=BOX)
