"""The public functions take what a user of pandas has at hand."""

import numpy as np
import pandas as pd
import pytest

import pitchline

VALUES = pd.Series([10.0, 12, 11, 13, 10, 12, 14, 11])
TAKING_POINTS = {
    "tool_changes": lambda points: pitchline.drift(VALUES, tool_changes=points).start,
    "starts": lambda points: pitchline.wear_trend(VALUES, points).tolist(),
    "exclude": lambda points: pitchline.control_chart(VALUES, exclude=points).sigma,
}


@pytest.mark.parametrize("name", TAKING_POINTS)
def test_a_mask_is_not_taken_for_the_points_0_and_1(name):
    with pytest.raises(pitchline.DataError, match=f"{name} must be numbers of points"):
        TAKING_POINTS[name](VALUES == 13)


@pytest.mark.parametrize("result", TAKING_POINTS.values())
def test_one_point_or_none_needs_no_list(result):
    assert result(3) == result([3]) != result([]) == result(None)


def test_two_levels_of_an_index_name_the_subgroups():
    labels = pd.MultiIndex.from_arrays([list("bbbbaaaa"), [2, 2, 1, 1] * 2])
    assert pitchline.control_chart(VALUES, subgroups=labels).values.tolist() == [11, 12, 11, 12.5]


def test_rows_of_a_frame_are_scored_without_their_empty_cells():
    frame = pd.DataFrame(
        [
            {"thread": "M10x1.5-6g", "over_wires": 10.230, "wire": 0.866, "lot": "L-1"},
            {"thread": "M10x1.5-6g", "go_enters": False, "nogo_enters": False},
        ]
    )
    for rows in (frame, frame.convert_dtypes()):
        assert [pitchline.score(row).result for _, row in rows.iterrows()] == ["pass", "fail"]


def test_numpy_scalars_are_scored_as_plain_ones():
    reading = {"thread": "M10x1.5-6g", "go_enters": np.True_, "nogo_turns": np.int64(1)}
    assert pitchline.score(reading).result == "pass"
