"""The worked examples of Losee's paper."""

import numpy as np
import pytest

from kos.shelving.methods.gray import find_gray_order, list_least_dissimilar_first
from kos.shelving.options import Distance
from kos.shelving.profiles import Profiles
from kos.shelving.quality import compute_expected_distance, measure


def profiles_of(codes):
    """Features are named a, b, c… from the left."""
    return Profiles.of([{"abcd"[at] for at, bit in enumerate(c) if bit == "1"} for c in codes])


def test_table_1_the_reflected_code():
    codes = [f"{number:03b}" for number in range(8)]
    shelf = [codes[row] for row in find_gray_order(profiles_of(codes))]
    assert shelf == ["000", "001", "011", "010", "110", "111", "101", "100"]


def test_table_2_binary_against_gray_order():
    profiles = profiles_of(f"{number:04b}" for number in range(16))
    order = find_gray_order(profiles)
    assert "".join("ABCDEFGHIJKLMNOP"[row] for row in order) == "ABDCGHFEMNPOKLJI"
    assert measure(profiles, order).m == 1
    assert round(measure(profiles, np.arange(16)).m, 2) == 1.73


def test_table_3_features_by_expected_information():
    codes = ["10", "00", "11", "00", "10", "01", "00", "10"]
    profiles = profiles_of(codes)
    assert profiles.weights(Distance.INFORMATION).round(2).tolist() == [1, 0.81]

    theory = find_gray_order(profiles)
    assert [codes[row] for row in theory] == ["00", "00", "00", "01", "11", "10", "10", "10"]
    assert round(7 * measure(profiles, theory, Distance.INFORMATION).m, 2) == 2.62

    reverse = find_gray_order(profiles, list_least_dissimilar_first(profiles))
    assert [codes[row][::-1] for row in reverse] == ["00", "00", "00", "01", "01", "01", "11", "10"]
    assert round(7 * measure(profiles, reverse, Distance.INFORMATION).m, 2) == 2.81


def test_the_expected_distance_of_an_unordered_shelf():
    assert compute_expected_distance(np.array([0.5, 0.25, 0]), np.ones(3)) == 0.875
    assert compute_expected_distance(np.array([0.9]), np.ones(1)) == pytest.approx(0.18)
    quality = measure(profiles_of(["000", "000", "110", "100"]), np.arange(4))
    assert (quality.m, quality.eu, quality.q) == (1, 0.875, pytest.approx(1 - 1 / 0.875))


def test_a_feature_that_nearly_all_have_is_not_the_first_digit():
    profiles = profiles_of(["110", "110", "110", "101", "101", "100"])
    assert profiles.features == ["b", "c", "a"]
