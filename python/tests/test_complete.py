import pickle
import re
import subprocess
import warnings
from datetime import timedelta

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import lacuna
from lacuna._program import find_program


def test_it_gives_what_the_command_does(holed):
    noisy = holed + np.random.default_rng(3).normal(0, 0.05, holed.shape)
    np.save("in.npy", noisy)
    subprocess.run([find_program(), "complete", "in.npy", "-o", "out.npy"], check=True)
    assert_array_equal(lacuna.complete(noisy), np.load("out.npy"))


def test_every_flag_has_its_keyword():
    usage = subprocess.run([find_program(), "complete", "--help"], check=True, capture_output=True, text=True).stdout
    flags = {name.replace("-", "_") for name in re.findall(r"^ +(?:-\w, )?--([a-z-]+)", usage, re.MULTILINE)}
    assert set(lacuna.Options.__annotations__) - flags == {"quiet"}
    assert {"rank", "region", "bounds", "keep_empty"} <= flags


@pytest.mark.parametrize("convert", [np.asfortranarray, np.float32, lambda x: x.astype(">f8"), lambda x: x[::-1, ::2]])
def test_an_array_keeps_its_type_and_its_observed_values(holed, truth, convert):
    x = convert(holed)
    before = x.copy()
    filled = lacuna.complete(x, rank=2)
    assert filled.dtype == x.dtype and filled.flags.writeable
    assert_array_equal(x, before)
    assert_array_equal(filled[~np.isnan(x)], x[~np.isnan(x)])
    assert_allclose(filled, convert(truth), atol=1e-2)


def test_a_vector_and_a_list():
    line = np.sin(np.arange(60) / 6)
    x = np.where(np.arange(60) % 7 == 3, np.nan, line)
    assert_allclose(lacuna.complete(x), line, atol=0.02)
    assert_allclose(lacuna.complete([[1, 2, 3], [2, None, 6], [3, 6, 9]], rank=1)[1, 1], 4, atol=1e-3)


def test_what_lies_under_a_mask_is_not_used(holed, truth):
    x = np.ma.masked_array(np.nan_to_num(holed, nan=1e20), np.isnan(holed), fill_value=-1)
    filled = lacuna.complete(x, rank=2)
    assert isinstance(filled, np.ma.MaskedArray) and not filled.mask.any() and filled.fill_value == -1
    assert_array_equal(x.mask, np.isnan(holed))
    assert_allclose(filled, truth, atol=1e-4)


def test_integers_with_a_marker_are_not_rounded():
    x = np.outer([2, 4, 6, 3], [2, 4, 6, 3]) // 2
    x[3, 3] = -9999
    assert lacuna.complete(x, missing=-9999, rank=1)[3, 3] == pytest.approx(4.5, abs=1e-3)
    assert lacuna.complete(x, mask=x > 0, rank=1, bounds=(None, 4.25), time=timedelta(minutes=1))[3, 3] == 4.25


@pytest.mark.parametrize("option", [{"keep_empty": 3}, {"keep_empty": -1}, {"region": np.arange(110).reshape(10, 11) >= 5}])
def test_what_does_not_exist_stays_masked(holed, option):
    x = np.ma.masked_invalid(holed)
    x[0, :5] = np.ma.masked
    filled = lacuna.complete(x, rank=2, **option)
    assert filled.mask[0, :5].all() and filled.mask.sum() == 5 * 12


def test_notes_name_keywords(holed, capsys):
    x = holed.copy()
    x[0, :5] = np.nan
    lacuna.complete(x, rank=2, keep_empty=2)
    assert "add keep_empty=3 or region=" in capsys.readouterr().err
    lacuna.complete(x, rank=2, quiet=True)
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize("options, message", [
    ({"rank": 50}, "rank"),
    ({"rank": 2.5}, "rank cannot be 2.5"),
    ({"bounds": (5, 1)}, "bounds"),
    ({"solver": "geomcg"}, "needs a rank: add rank="),
    ({"solver": "geomgc"}, "geomcg"),
    ({"region": np.ones((3, 4))}, "region"),
    ({"keep_empty": 0}, "from 1 to 3"),
    ({"keep_empty": "time"}, "from 1 to 3"),
    ({"labels": [range(4)]}, "labels: mode 1 has size 10, but 4 labels"),
    ({"set": {"rigde": 1}, "rank": 2}, "rigde"),
    ({"holdout": 0.9}, "holdout"),
    ({"time": "soon"}, "time"),
    ({"mask": np.full((10, 11, 12), 0.5)}, "^mask holds 0.5"),
])
def test_a_refusal_speaks_of_the_arguments(holed, options, message):
    with pytest.raises(ValueError, match=message) as caught:
        lacuna.complete(holed, **options)
    assert not re.search(r"--[a-z]|\.npy|lacuna-", str(caught.value))


@pytest.mark.parametrize("x", [np.full((3, 4), np.nan), [[1, np.inf], [2, np.nan]], [[1j, 2]], [["a"]], "x.npy", 5, np.zeros((0, 3)), [[1], [2, 3]]])
@pytest.mark.filterwarnings("ignore:Creating an ndarray from ragged")
def test_bad_data_is_refused(x):
    with pytest.raises(ValueError) as caught:
        lacuna.complete(x)
    assert not re.search(r"--[a-z]|lacuna-", str(caught.value))


def test_the_cure_for_an_infinite_value_is_python():
    with pytest.raises(ValueError, match="with missing=np.inf$"):
        lacuna.complete([[1, np.inf], [2, np.nan]])


def test_an_unknown_option_is_refused(holed):
    with pytest.raises(TypeError, match="no option 'rnak'"):
        lacuna.complete(holed, rnak=2)


def test_clean_data_gives_no_warning(holed, truth):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        filled = lacuna.complete(holed, solver="geomcg", rank=[2, 2, 2], set={"start": "spectral", "stop.mse": 1e-20}, seed=np.int64(3))
    assert_allclose(filled, truth, atol=1e-6)


def test_the_whole_result(holed, truth):
    noise = np.random.default_rng(3).normal(0, 0.05, holed.shape)
    x = holed + noise
    x[1, 2, 3] = -9999
    with pytest.warns(lacuna.LacunaWarning, match=r"-9999 at \[1, 2, 3\].*lacuna.fit\(x\).outliers") as caught:
        result = lacuna.fit(x, rank=2)
    assert caught[0].filename == __file__ and str(caught[0].message) in result.warnings
    holes = np.isnan(x)
    assert np.argwhere(result.outliers).tolist() == [[1, 2, 3]] and result.filled[1, 2, 3] == -9999
    assert 0.03 < result.error < 0.08 and "estimated error" in result.summary
    assert (result.uncertainty[~holes] == 0).all()
    assert 0.8 < np.mean((np.abs(result.filled - truth - noise) <= result.uncertainty)[holes]) < 0.97
    model = np.einsum("abc,ia,jb,kc->ijk", *(result.model[name] for name in ("core", "factor1", "factor2", "factor3")))
    assert_allclose(model[holes], result.filled[holes])
    assert_array_equal(pickle.loads(pickle.dumps(result)).at(np.argwhere(holes)), result.filled[holes])
    assert_allclose(lacuna.complete(x, start=result.model, iterations=0), result.filled)


@pytest.mark.filterwarnings("ignore::lacuna.LacunaWarning")
def test_samples_of_a_tensor_too_large_to_form():
    rng, shape = np.random.default_rng(1), (400, 400, 400, 400)
    factors = rng.uniform(1, 2, (4, 400))
    indices, wanted = rng.integers(400, size=(15000, 4)), rng.integers(400, size=(50, 4))

    def values_at(rows):
        return np.prod([factor[i] for factor, i in zip(factors, rows.T)], axis=0)

    values = values_at(indices)
    values[7] = 5000
    samples = lacuna.Samples(indices, values, shape)
    result = lacuna.fit(samples, rank=1)
    assert result.filled is None and np.flatnonzero(result.outliers).tolist() == [7]
    assert_allclose(result.at(wanted), values_at(wanted), rtol=1e-4)
    again = lacuna.fit(samples, rank=1, at=wanted)
    assert_allclose(again.filled, result.at(wanted))
    assert again.uncertainty.shape == (50,)
    with pytest.raises(ValueError, match=r"too many.*lacuna.fit\(x\).at"):
        lacuna.complete(samples, rank=1)
    with pytest.raises(ValueError, match=r"indices\[0\] is \[0, 0, 0, 400\]"):
        result.at([[0, 0, 0, 400]])


def test_samples_give_what_an_array_does(holed):
    known = ~np.isnan(holed)
    samples = lacuna.Samples(np.argwhere(known), holed[known], holed.shape)
    assert_array_equal(lacuna.complete(samples, rank=2), lacuna.complete(holed, rank=2))
    with pytest.raises(ValueError, match="samples 0 and 2 .* merge="):
        lacuna.complete(lacuna.Samples([[0, 0], [1, 1], [0, 0]], [1, 2, 3], (2, 2)))
