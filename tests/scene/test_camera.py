import numpy as np
import pytest

from robogui.scene.builders import ellipsoid
from robogui.scene.camera import VIEWS, Camera, Framing, Ray, fit_camera
from robogui.scene.items import Points, Scene

SIZE = (640, 400)


def random_camera(rng, orthographic):
    angles = rng.uniform([-3, -1.5], [3, 1.5])
    return Camera(tuple(rng.normal(size=3)), rng.uniform(1, 3), *angles, orthographic)


@pytest.mark.parametrize(("view", "right", "up"), [("Front", 1, 2), ("Side", 0, 2), ("Top", 0, 1)])
def test_standard_views_show_the_world_axes_to_scale(view, right, up):
    pixels = VIEWS[view].project(0.5 * np.eye(3), SIZE)[:, :2]
    assert pixels[right] == pytest.approx((420, 200))
    assert pixels[up] == pytest.approx((320, 100))


@pytest.mark.parametrize("orthographic", [False, True])
def test_rays_pixels_and_the_clip_matrix_agree(rng, orthographic):
    for _ in range(20):
        camera = random_camera(rng, orthographic)
        points = camera.centre + rng.uniform(-1, 1, (5, 3))
        pixels = camera.project(points, SIZE)
        clip = np.c_[points, np.ones(5)] @ camera.clip_matrix(SIZE, points).T
        x, y, depth = (clip[:, :3] / clip[:, 3:]).T
        assert np.c_[x + 1, 1 - y] * SIZE / 2 == pytest.approx(pixels[:, :2])
        assert (np.abs(depth) < 1).all()
        assert (np.argsort(depth) == np.argsort(pixels[:, 2])).all()
        ray = camera.ray(*pixels[0, :2], SIZE)
        assert ray.hit_plane(points[0], camera.axes[2]) == pytest.approx(points[0])


def test_a_point_behind_the_eye_has_no_pixel():
    camera = Camera()
    assert np.isnan(camera.project(camera.eye + camera.axes[2], SIZE)[:2]).all()


def test_zoom_keeps_the_point_under_the_cursor_and_pan_follows_it():
    camera = Camera()
    point = camera.ray(100, 50, SIZE).hit_plane(camera.centre, camera.axes[2])
    assert camera.zoomed(2, 100, 50, SIZE).project(point, SIZE)[:2] == pytest.approx((100, 50))
    assert camera.panned(30, -10, SIZE).project(point, SIZE)[:2] == pytest.approx((130, 40))
    assert camera.zoomed(1e30, 0, 0, SIZE).span > 0
    assert camera.orbited(0, 9).elevation == pytest.approx(np.pi / 2)


@pytest.mark.parametrize("size", [(900, 300), (300, 900), (500, 500)])
@pytest.mark.parametrize("orthographic", [False, True])
def test_a_fitted_scene_fills_the_view_and_stays_in_it(rng, size, orthographic):
    for _ in range(10):
        points = rng.normal(size=(30, 3)) * rng.uniform(0.01, 10, 3) + rng.normal(0, 20, 3)
        start = random_camera(rng, orthographic)
        camera = fit_camera(Scene((Points(points),)), size[0] / size[1], start)
        shares = camera.project(points, size)[:, :2] / size
        assert shares.min() > 0.06 and shares.max() < 0.94
        assert np.ptp(shares, axis=0).max() > 0.8


def test_an_empty_scene_or_one_point_can_be_fitted():
    assert fit_camera(Scene()) == Camera()
    camera = fit_camera(Scene((Points(np.array([[1.0, 2, 3], [np.nan] * 3])),)))
    assert camera.centre == pytest.approx((1, 2, 3))


def test_a_ray_misses_what_is_parallel_or_behind():
    x, y, z = np.eye(3)
    ray = Ray(z, x)
    assert ray.hit_plane(0 * z, z) is None
    assert ray.hit_plane(-x, x) is None
    assert ray.along_line(y, x) is None
    assert ray.along_line(3 * x - 2 * y, y) == pytest.approx(2)


def test_framing_backs_away_for_something_large_and_returns_when_it_goes():
    small, large = (ellipsoid((0, 0, 0), size * np.eye(3), "ink") for size in (1, 3))
    framing = Framing()
    first = framing.camera(Camera(), Scene(tuple(small)), 1.5)
    nudged = Scene(tuple(ellipsoid((0, 0, 0.05), np.eye(3), "ink")))
    assert framing.camera(first, nudged, 1.5) is first
    far = framing.camera(first, Scene((*small, *large)), 1.5)
    assert far.span > 2.5 * first.span
    assert framing.camera(far, Scene(tuple(small)), 1.5).span == pytest.approx(first.span, rel=0.01)
