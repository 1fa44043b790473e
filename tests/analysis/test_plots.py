"""The plots show the right things in the right places."""

import shutil
from itertools import combinations

import h5py
import numpy as np
import pytest
from matplotlib.colors import to_rgb
from matplotlib.image import imread

import episweep as es
from episweep import plots
from episweep.__main__ import main
from episweep.binning import count_cells, make_axis
from episweep.plots.style import COLOURS, SERIES, percent
from test_docs import blocks


@pytest.fixture(scope="module")
def result(sweep):
    with es.open(sweep) as opened:
        yield opened


def colour_at(figure, x, y):
    """The colour of the map's cell at a point."""
    mesh = figure.axes[0].collections[0]
    corners = mesh.get_coordinates()
    column, row = np.searchsorted(corners[0, :, 0], x), np.searchsorted(corners[:, 0, 1], y)
    return tuple(mesh.get_array()[row - 1, column - 1][:3])


def legend(figure):
    return [text.get_text() for text in figure.axes[0].get_legend().get_texts()]


def test_the_best_pair_is_found_even_if_neither_matters_alone(result):
    assert es.best_pair(result) == es.best_pair(result, "bold$x^$") == ("beta", "gamma")
    assert es.best_pair(result, "parity") == ("u", "v")


def test_cells_count_as_numpy_does_across_pieces(result, monkeypatch):
    monkeypatch.setattr("episweep.result.PIECE", 700)
    axes = [make_axis(result, name, 9) for name in ("u", "beta")]
    assert [axis.log for axis in axes] == [False, True]
    frame = result.to_dataframe().query("beta > gamma")
    edges = [[-np.inf, *axis.edges[1:-1], np.inf] for axis in axes]
    expected = np.histogram2d(frame.u, frame.beta, edges)[0]
    np.testing.assert_array_equal(count_cells(result, "regime", axes)[..., 1], expected)


def test_maps_put_each_colour_in_its_region(result):
    regimes = plots.regime_map(result)
    assert colour_at(regimes, 5, 0.2) == to_rgb(COLOURS["endemic"])
    assert colour_at(regimes, 0.2, 5) == to_rgb(COLOURS["disease_free"])
    claim = plots.claim_map(result, "cautious%", "beta", "gamma")
    for beta, verdict in ((0.2, "agrees"), (0.7, "holds_anyway"), (5, "not_applicable")):
        assert colour_at(claim, beta, 1.01) == to_rgb(COLOURS[verdict])


def test_a_single_rare_set_stays_visible(sweep, tmp_path):
    path = shutil.copy(sweep, tmp_path / "rare.h5")
    with h5py.File(path, "r+") as file:
        file["claims/cautious%25"][17] = file["regime"][17] = 2
    with es.open(path) as rare:
        u, v, r0 = (rare.values(name)[17] for name in ("u", "v", "R0"))
        red, _, blue = colour_at(plots.claim_map(rare, "cautious%", "u", "v", cells=4), u, v)
        assert red > 2 * blue
        marks = plots.verdicts_against(rare, "cautious%", cells=20).axes[0].lines[0]
        assert marks.get_xdata() == pytest.approx([r0], rel=0.3)
        dots = plots.regime_map(rare, "u", "v").axes[0].collections[1].get_facecolors()
        assert to_rgb(COLOURS["cycle"]) in [tuple(dot[:3]) for dot in dots]


def test_labels_of_a_log_axis_do_not_collide(result):
    figure = plots.regime_map(result, "beta", "gamma")
    figure.draw_without_rendering()
    labels = figure.axes[0].get_xticklabels(which="both")
    boxes = [label.get_window_extent() for label in labels if label.get_text()]
    assert len(boxes) > 2 and not any(a.overlaps(b) for a, b in combinations(boxes, 2))


def test_a_share_never_rounds_to_none_or_all():
    shares = (0, 1e-7, 0.0193, 0.999972, 1)
    assert list(map(percent, shares)) == ["0%", "0.00001%", "1.93%", "99.9972%", "100%"]


def test_verdicts_change_exactly_at_r0_of_one(result):
    axis = make_axis(result, "R0", 70, edge_at=1)
    counts = count_cells(result, result.coded_name("bold$x^$"), [axis])
    assert not counts[axis.centres < 1, 2].any() and not counts[axis.centres > 1, 1].any()


def test_bars_show_values_and_intervals_unclipped():
    indices = {
        "y": {
            "weak": {"prcc": 0.1, "prcc_ci": [-0.1, 0.3], "S1": -0.02, "S1_ci": [-0.05, 0.01]},
            "strong": {"prcc": -0.8, "prcc_ci": [-0.9, -0.6], "S1": 0.7, "S1_ci": [0.6, 0.8]},
        }
    }
    for record, total in zip(indices["y"].values(), (0.1, 0.9), strict=True):
        record.update(ST=total, ST_ci=[total - 0.01, total + 0.01])
    ax = plots.prcc_bars(indices, "y").axes[0]
    assert [label.get_text() for label in ax.get_yticklabels()] == ["strong", "weak"]
    assert [bar.get_width() for bar in ax.patches] == [-0.8, 0.1]
    assert ax.collections[0].get_segments()[0][:, 0] == pytest.approx([-0.9, -0.6])
    ax = plots.sobol_bars(indices, "y").axes[0]
    assert [bar.get_width() for bar in ax.patches] == [0.7, -0.02, 0.9, 0.1]
    assert ax.get_xlim()[0] < -0.05
    with pytest.raises(es.Error, match="constant"):
        plots.prcc_bars({"y": {"a": {"constant": True}}}, "y")


def test_prcc_over_time_and_bands(sweep, result):
    figure = plots.prcc_over_time(es.sensitivity(sweep, ["I@all"]), "I")
    curves = dict(zip(legend(figure), figure.axes[0].lines, strict=False))
    assert np.all(curves[r"$\beta$"].get_ydata()[1:] > 0.5)
    assert np.all(curves[r"$\gamma$"].get_ydata()[1:] < -0.5)
    median = plots.trajectory_bands(result, "I").axes[0].lines[0].get_ydata()
    assert median == pytest.approx(np.median(result["trajectory/I"], axis=0))


def test_orbits_and_branches_follow_the_closed_form(sweep):
    model = sweep.with_name("model.yaml")
    inspection = es.inspect(model, {"beta": 4}, starts=[{"S": 0.9, "I": 0.1}])
    time, height = plots.time_course(inspection, orbits=[0]).axes[0].lines[0].get_data()
    assert height == pytest.approx(0.75 / (1 + 6.5 * np.exp(-3 * np.array(time))), rel=1e-3)
    portrait = plots.phase_portrait(inspection, orbits=[0])
    assert set(legend(portrait)) == {"to $E^*$", "stable", "unstable"}
    assert portrait.axes[0].lines[-1].get_xydata() == pytest.approx(np.array([[0.25, 0.75]]))

    diagram = plots.bifurcation_diagram(es.bifurcate(model, "beta", 0.5, 3))
    assert set(legend(diagram)) == {"stable", "unstable", "transcritical"}
    stable = [line.get_xydata() for line in diagram.axes[0].lines if line.get_linestyle() == "-"]
    beta, prevalence = np.concatenate(stable).T
    assert prevalence == pytest.approx(np.maximum(0, 1 - 1 / beta), abs=1e-6)


def test_three_formats(result, tmp_path):
    figure = plots.claim_map(result, "bold$x^$")
    for ending, start in (("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")):
        plots.save(figure, tmp_path / f"map.{ending}")
        assert (tmp_path / f"map.{ending}").read_bytes().startswith(start)
    with pytest.raises(es.Error, match=r"\.png"):
        plots.save(figure, tmp_path / "map.jpg")


@pytest.mark.parametrize(
    "palette",
    [
        [COLOURS[name] for name in ("not_applicable", "agrees", "counterexample", "holds_anyway")],
        [COLOURS[name] for name in ("disease_free", "endemic", "cycle", "multistable", "escapes")],
        SERIES[:5],
    ],
)
def test_colours_stay_apart_without_red_or_green_cones(palette):
    """Such eyes see about two channels: blue, and some mixture of red and green."""
    linear = np.array([to_rgb(colour) for colour in palette]) ** 2.2
    for red_share in (0.11, 0.29):
        seen = (linear @ [[red_share, 0], [1 - red_share, 0], [0, 1]]) ** (1 / 2.2)
        assert min(np.linalg.norm(a - b) for a, b in combinations(seen, 2)) > 0.1


def test_a_list_of_figures_names_its_mistakes(sweep, tmp_path, capsys):
    listing = sweep.with_name("figures.toml")
    for panel, cause in (
        ('plot = "pie"', "regime_map"),
        ('plot = "regime_map"', "lacks the key 'job'"),
        ('plot = "time_course"\nmodel = "model.yaml"\nstate = "I"', "states"),
        ("plot = ", "line 2"),
    ):
        listing.write_text(f"[one]\n{panel}\n")
        assert main(["figures", str(listing), "-o", str(tmp_path)]) == 2
        assert cause in capsys.readouterr().err


@pytest.mark.parametrize(
    "only",
    [["cay_examples", "cay_beyond"], pytest.param([], marks=pytest.mark.long)],
    ids=["some", "all"],
)
def test_the_papers_figures_are_redrawn(jobs, tmp_path, only):
    options = [f"--only={name}" for name in only]
    listing = str(jobs / "figures.toml")
    assert main(["figures", listing, "-o", str(tmp_path), "--format", "png", *options]) == 0
    pictures = list(tmp_path.glob("*.png"))
    assert len(pictures) == (len(only) or 13)
    for picture in pictures:
        assert np.mean(np.ptp(imread(picture)[..., :3], axis=2) > 0.2) > 0.002, "nothing in colour"


def test_the_manuals_python_runs(root, jobs, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    es.run(jobs / "cay.yaml", "cay.h5", samples=500)
    exec("".join(blocks(root / "docs/analysis.md", "python")), {})
    assert (tmp_path / "witness.pdf").exists()
