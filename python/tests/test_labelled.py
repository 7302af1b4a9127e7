import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import lacuna

pd = pytest.importorskip("pandas")
xr = pytest.importorskip("xarray")


def test_a_table_keeps_all_but_its_gaps():
    k = np.arange(1, 31)
    table = pd.DataFrame({
        "name": [f"r{i}" for i in k], "a": np.float32(k), "count": pd.array(2 * k, "Int64"), "whole": 3 * k,
        "kind": pd.Categorical(["x", None, "y"] * 10), "b": 4.0 * k, "flag": k > 3,
    }).rename(columns={"b": "a"}).set_axis(pd.Index(list("abc") * 10, name="repeated"))
    table.attrs["source"] = "made up"
    whole = table.copy()
    table.iloc[3, 1], table.iloc[4, 2], table.iloc[5, 5] = np.nan, pd.NA, np.nan
    before = table.copy()
    filled = lacuna.complete(table, rank=1)
    pd.testing.assert_frame_equal(table, before)
    pd.testing.assert_frame_equal(filled, whole.astype({"count": "Float64"}), rtol=1e-4)
    assert filled.attrs == table.attrs


def test_each_column_has_its_error_and_its_name_in_warnings():
    rng = np.random.default_rng(1)
    level = rng.normal(size=(300, 1)) + rng.normal(0, 0.1, (300, 3))
    table = pd.DataFrame(np.column_stack([level * [1e4, 1, 1e-3], rng.normal(size=300)]), columns=["big", "one", "small", "--rank 1"])
    table = table.mask(rng.random(table.shape) < 0.1)
    with pytest.warns(lacuna.LacunaWarning, match='"--rank 1"'):
        result = lacuna.fit(table, rank=1, holdout=0.2)
    assert [s.label for s in result.slices] == list(table.columns)
    assert 500 < result.slices[0].error < result.slices[0].spread / 2
    assert ((result.uncertainty > 0) == table.isna()).all(axis=None) and not result.outliers.any(axis=None)


HOURS = np.cumsum(np.random.default_rng(1).choice([0.02, 0.05, 1, 3], 80))
TIMES = pd.Timestamp("2024-03-30") + pd.to_timedelta(HOURS, "h")


@pytest.mark.parametrize("wrap", [
    lambda x: pd.DataFrame(x, index=TIMES),
    lambda x: pd.DataFrame(x, index=TIMES.tz_localize("UTC").tz_convert("Europe/Paris")),
    lambda x: pd.DataFrame(x, index=TIMES - TIMES[0]),
    lambda x: pd.DataFrame(x, index=HOURS),
    lambda x: pd.DataFrame(x).assign(when=TIMES),
    lambda x: xr.DataArray(x, coords={"time": TIMES}, dims=["time", "series"]),
])
def test_coordinates_are_distances(wrap):
    """Rows that are blank in a straight line are found only if their times are known."""
    truth = np.outer(HOURS + 10, [1, 2, 3])
    x = truth.copy()
    x[5:70:8] = np.nan
    with pytest.warns(lacuna.LacunaWarning, match="no observation"):
        filled = lacuna.complete(wrap(x), rank=1)
    assert_allclose(np.asarray(filled)[:, :3].astype(float), truth, atol=0.05)


def test_a_series():
    line = pd.Series(np.sin(np.arange(60) / 6), pd.period_range("2020-01", periods=60, freq="M"), name="level")
    pd.testing.assert_series_equal(lacuna.complete(line.mask(np.arange(60) % 7 == 3)), line, atol=0.02)


def test_a_data_array_keeps_its_labels(holed, truth):
    coords = {"time": pd.date_range("2024-01-01", periods=10), "lon": np.linspace(0, 1, 12), "height": 2.0}
    x = xr.DataArray(holed, coords, ["time", "lat", "lon"], name="sst", attrs={"units": "K"})
    sea = xr.DataArray(np.arange(132).reshape(12, 11) > 3, {"lon": coords["lon"]}, ["lon", "lat"])
    x = x.where(sea)
    expected = x.copy(data=truth).where(sea)
    for option in {"region": sea[::-1]}, {"keep_empty": "time"}:
        filled = lacuna.complete(x, rank=2, **option)
        xr.testing.assert_allclose(filled, expected, atol=1e-4)
        assert (filled.name, filled.attrs) == ("sst", {"units": "K"})
    assert_array_equal(lacuna.fit(x, rank=2, region=sea).uncertainty.isnull(), expected.isnull())
    with pytest.raises(ValueError, match="x.map"):
        lacuna.complete(x.to_dataset())
