from benchmarks.figure import Compared, Figure


def test_a_ratio_is_the_median_of_each_runs_own():
    figure = Figure("rate", "/s", [10, 60, 30], "floor", [20, 100, 200], at_least=0.7)
    assert figure.row() == "| rate | 30 /s | floor: 100 /s | 0.5× | at least 0.7× | **missed** |"


def test_an_excess_and_a_speed_up_are_held_to_their_targets():
    assert Figure("lag", "ms", [30], "echo", [5], Compared.EXCESS, at_most=25).met
    assert not Figure("lag", "ms", [31], "echo", [5], Compared.EXCESS, at_most=25).met
    assert Figure("chart", "s", [0.1], "peer", [9], Compared.SPEED_UP, at_least=50).met
