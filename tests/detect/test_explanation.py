import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import ndimage

import edgelab as el

PICTURES = {
    "photograph": el.sample("camera")[130:170, 180:230],
    "ties": el.patterns.checkerboard(24, check=6),
    "diagonal": np.tri(15) * 90,
    "flat": np.full((4, 5), 0.1),
}


@pytest.mark.parametrize("method", ["interpolated", "sector"])
@pytest.mark.parametrize("name", PICTURES)
def test_every_pixel_gets_a_reason_that_its_numbers_bear_out(name, method):
    stages = el.canny_stages(PICTURES[name], 1, 0.05, 0.5, suppression=method)
    edges = el.canny(PICTURES[name], 1, 0.05, 0.5, suppression=method)
    # Each edge pixel's number of steps from a strong one, found the other way round.
    steps, reached = np.zeros(edges.shape, int), stages.strong
    while (edges & ~reached).any():
        steps += ~reached
        reached = ndimage.binary_dilation(reached, np.ones((3, 3)), mask=edges)

    for pixel in np.ndindex(edges.shape):
        found = stages.explain(pixel)
        assert found.is_edge == edges[pixel] == found.reason.startswith("An edge")
        darker, own, brighter = found.magnitudes
        known = np.isfinite(found.magnitudes)
        between = ndimage.map_coordinates(stages.magnitude, found.across.T, order=1, mode="nearest")
        assert_allclose(found.magnitudes[known], between[known], rtol=1e-4, atol=1e-6)
        claims = {
            "on the brighter side has": brighter > own,
            "on the darker side has": darker > own,
            "the data end": not known.all(),
            "flat here": own < 1e-9,
            "ties with": name != "photograph",
            "is below low": 0 < stages.thinned[pixel] < stages.low,
            "It is strong": own >= stages.high * 0.9999,
            "weak crest": stages.low * 0.9999 <= own < stages.high,
        }
        (claim,) = (words for words in claims if words in found.reason)
        assert claims[claim], (pixel, found.reason)
        assert len(found.path) == (steps[pixel] + 1) * edges[pixel]
        if found.is_edge:
            assert tuple(found.path[0]) == pixel
            assert stages.strong[tuple(found.path[-1])]
            assert edges[tuple(found.path.T)].all()
            assert np.abs(np.diff(found.path, axis=0)).max(initial=1) == 1


@pytest.mark.parametrize("pixel", [(4, 0), (-1, 0), (0.5, 1), 3, (1, 2, 3)])
def test_a_pixel_that_is_not_there_is_refused(pixel):
    with pytest.raises(ValueError, match="row"):
        el.canny_stages(PICTURES["flat"]).explain(pixel)
