"""Opening result files, with the package and without it, and installing the package."""

import shutil
import subprocess
import sys
import zipfile

import h5py
import numpy as np
import pytest
import xarray as xr

import episweep as es


def test_xarray_opens_the_file_directly(sweep):
    with xr.open_datatree(sweep, engine="h5netcdf") as tree:
        ratio = tree["parameters"]["beta"] / tree["parameters"]["gamma"]
        xr.testing.assert_allclose(tree["outputs"]["R0"], ratio)
        assert tree["equilibria"]["state"].dims == ("sample", "slot", "compartment")
        np.testing.assert_allclose(tree["trajectory"]["I"].sel(time=0), 0.01)
    with xr.open_dataset(sweep) as top:
        assert top["regime"].dims == ("sample",)


def test_a_dataframe_has_labelled_verdicts(sweep):
    with es.open(sweep) as result:
        assert result.parameters == ["u", "beta", "v", "gamma"]
        assert result.claims["cautious%"].hypothesis == "R0 < 0.5"
        frame = result.to_dataframe()
        assert list(result.to_dataframe(slice(5, 8)).index) == [5, 6, 7]
    r0 = frame.beta / frame.gamma
    assert list(frame.regime) == list(np.where(r0 > 1, "endemic", "disease_free"))
    expected = np.select([r0 < 1, r0 < 2], ["agrees", "counterexample"], "not_applicable")
    assert list(frame["bold$x^$"]) == list(expected)
    assert frame["cautious%"].dtype == "category"


def test_a_dataset_has_named_axes(sweep):
    with es.open(sweep) as result:
        data = result.to_xarray()
    endemic = data.isel(sample=(data.regime == "endemic").values)
    prevalence = endemic.equilibria_state.sel(compartment="I").isel(slot=1)
    np.testing.assert_allclose(prevalence, 1 - endemic.gamma / endemic.beta, rtol=1e-8)
    assert data.trajectory_I.dims == ("sample", "time") and data.time[-1] == 10


def test_rows_that_are_not_done_are_not_disease_free(sweep, tmp_path):
    path = shutil.copy(sweep, tmp_path / "partial.h5")
    with h5py.File(path, "r+") as file:
        for name in ("status", "regime", "sample", "outputs/R0"):
            file[name][100:] = 0
    with es.open(path) as result:
        frame, data = result.to_dataframe(), result.to_xarray()
    assert frame.regime.count() == frame.R0.count() == 100 and frame.index[-1] == 7999
    assert frame.status.iloc[-1] == data.regime.values[-1] == "not_done"


def test_wrong_files_and_names_are_explained(sweep, tmp_path):
    (tmp_path / "text.h5").write_text("no")
    h5py.File(tmp_path / "other.h5", "w").close()
    for name, cause in (("text", "HDF5"), ("other", "not an episweep"), ("gone", "No such file")):
        with pytest.raises(es.Error, match=cause):
            es.open(tmp_path / f"{name}.h5")
    with es.open(sweep) as result, pytest.raises(es.Error, match="gamma"):
        result.values("gama")


def test_the_wheel_is_whole_typed_and_adds_no_command(root, tmp_path):
    litter = shutil.ignore_patterns("build", "*.egg-info", "__pycache__")
    source = shutil.copytree(root / "analysis", tmp_path / "source", ignore=litter)
    build = [
        sys.executable,
        "-m",
        "pip",
        "wheel",
        "--quiet",
        "--no-deps",
        "--no-build-isolation",
        "-w",
        tmp_path,
        source,
    ]
    subprocess.run(build, check=True)
    with zipfile.ZipFile(next(tmp_path.glob("episweep-*.whl"))) as wheel:
        names = set(wheel.namelist())
    package = [path for path in (source / "episweep").rglob("*") if path.is_file()]
    assert {str(path.relative_to(source)) for path in package} <= names
    assert "episweep/py.typed" in names
    assert not any("entry_points" in name or "/scripts/" in name for name in names)
