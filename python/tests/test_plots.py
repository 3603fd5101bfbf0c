"""Layers, labels, coordinates and files."""

import math
import pickle
from itertools import pairwise
from xml.etree import ElementTree

import pytest
import sympy

import nucad

x, y = sympy.symbols("x y", real=True)
DISC, WINDOW = x**2 + y**2 < 1, [(x, -2, 2), (y, -2, 2)]


def area(layer):
    doubled = (sum(a * d - b * c for (a, b), (c, d) in pairwise([*own, own[0]])) for own in layer.areas)
    return sum(map(abs, doubled)) / 2


def texts(picture):
    return {"".join(own.itertext()) for own in ElementTree.fromstring(picture.svg).iter() if own.tag.endswith("text")}


def test_layers_stay_apart_and_a_list_is_a_conjunction():
    picture = nucad.plot(DISC, *WINDOW, layers=[y >= x, [DISC, x > 0], "(x - 1)^2 + y^2 = 0"])
    assert list(map(area, picture.layers)) == pytest.approx([math.pi, 8, math.pi / 2, 0], abs=0.02)
    [circle], [diagonal] = (layer.outlines for layer in picture.layers[:2])
    assert not circle.is_included and [math.hypot(*own) for own in circle.points] == pytest.approx(
        [1] * len(circle.points)
    )
    assert diagonal.is_included and all(a == pytest.approx(b) for a, b in diagonal.points)
    assert (picture.layers[3].included_points, picture.window) == ([(1, 0)], [(-2, 2), (-2, 2)])
    assert pickle.loads(pickle.dumps(picture)).layers == picture.layers


def test_assumptions_limit_every_layer():
    p = sympy.Symbol("p", positive=True)
    picture = nucad.plot(y < 1, (p, -2, 2), (y, -2, 2), layers=[p < 1])
    assert list(map(area, picture.layers)) == pytest.approx([6, 4], abs=0.02)


def test_texts():
    mu = sympy.Symbol("mu")
    picture = nucad.plot(mu > y, layers=[2 * mu < y], labels=["stable"], title="Gains", y_label="speed")
    assert {"stable", "Gains", "speed", "\N{GREEK SMALL LETTER MU}", "2 \N{GREEK SMALL LETTER MU} < y"} <= texts(
        picture
    )


def test_a_file_has_the_format_of_its_name(tmp_path):
    picture = nucad.plot(DISC)
    for name, start in {"a.PDF": b"%PDF", "a.png": b"\x89PNG", "a.svg": picture.svg.encode()}.items():
        picture.save(tmp_path / name)
        assert (tmp_path / name).read_bytes().startswith(start)
    with pytest.raises(nucad.Error, match="pdf"):
        picture.save(tmp_path / "a.jpg")
    with pytest.raises(FileNotFoundError):
        picture.save(tmp_path / "missing" / "a.svg")
    assert not (tmp_path / "a.jpg").exists()


@pytest.mark.parametrize(
    "keywords", [{"layers": x > 0}, {"layers": [x > 0] * 8}, {"labels": ["a", "b"]}, {"labels": "a"}]
)
def test_wrong_layers_are_refused(keywords):
    with pytest.raises(nucad.Error):
        nucad.plot(DISC, **keywords)
