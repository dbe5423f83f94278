import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import edgelab as el


@pytest.mark.parametrize("shape", [(6, 7, 3), (6, 7, 9), (5, 6, 7, 2), (5, 6, 7, 4)])
def test_the_eigenvalues_are_the_squared_singular_values_of_the_jacobian(shape):
    image = np.random.default_rng(0).normal(size=shape)
    count = len(shape) - 1
    inner = (slice(1, -1),) * count
    jacobian = np.stack(np.gradient(image, axis=range(count))[::-1], axis=-1)[inner]
    _, singular, directions = np.linalg.svd(jacobian)
    found = el.color_gradient(np.moveaxis(image, -1, 1), "central", 0, 1, border="valid")
    assert_allclose(found.jacobian, jacobian)
    assert_allclose(found.matrix, np.swapaxes(jacobian, -1, -2) @ jacobian)
    assert_allclose(found.eigenvalues[:2], np.moveaxis(singular**2, -1, 0)[:2])
    assert_allclose(found.trace, (singular**2).sum(axis=-1))
    arrow = np.stack(found.vector.components, axis=-1)
    assert_allclose(np.abs((arrow * directions[..., 0, :]).sum(axis=-1)), singular[..., 0])
    assert ((arrow * jacobian.sum(axis=-2)).sum(axis=-1) > 0).all()


def test_equal_channels_give_the_gray_result():
    gray = el.sample("camera")[100:200, 150:260]
    color = np.dstack([gray] * 3)
    found, slope = el.color_gradient(color), el.gradient(gray)
    assert_allclose(found.vector.components, np.sqrt(3) * np.array(slope.components), atol=1e-3)
    assert_allclose(found.coherence, slope.magnitude > 0, atol=1e-5)
    assert_array_equal(el.canny(color, channel_axis=-1), el.canny(gray))


def test_canny_finds_an_edge_that_cancels_and_flips_with_it():
    step = el.patterns.step(20)
    color = np.stack([step, 250 - step])
    edges = el.canny(color, channel_axis=0)
    assert_array_equal(np.argwhere(edges)[:, 1], [10] * 20)
    assert_array_equal(el.canny(color[..., ::-1], channel_axis=0), edges[:, ::-1])
    stages = el.canny_stages(color, channel_axis=0)
    assert_array_equal(stages.edges, edges)
    assert_allclose(stages.smoothed, el.gaussian(color, 2, channel_axis=0), rtol=1e-5)
    assert not el.canny(np.full((9, 9, 3), [0.3, 7, 200]), channel_axis=-1).any()
