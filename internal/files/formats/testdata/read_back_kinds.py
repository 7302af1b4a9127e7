"""Check with netCDF4, SciPy, GDAL and openpyxl the files that the tests wrote from those of write_kinds.py.

Each hole was filled with FILLED, and each uncertainty is WIDTH.
"""

import datetime
import sys
import zipfile
from pathlib import Path

import h5py
import netCDF4
import numpy as np
import openpyxl
import scipy.io
from numpy.testing import assert_array_equal as equal
from osgeo import gdal

FILLED, WIDTH = 123.25, 0.5
given, written = map(Path, sys.argv[1:])
gdal.UseExceptions()


def attributes(owner, *left_out):
    return {key: np.asarray(value).tolist() for key, value in vars(owner).items() if key not in left_out}


def check_netcdf(name, filled):
    with netCDF4.Dataset(given / name) as before, netCDF4.Dataset(written / f"{filled}_{name}") as after:
        assert after.data_model == before.data_model.replace("NETCDF4", "NETCDF3_64BIT_OFFSET"), name
        assert attributes(after, "history") == attributes(before, "history"), name
        assert after.history.startswith(f"created\nlacuna: wrote {filled} with 0 missing values"), after.history
        assert [(d.name, len(d), d.isunlimited()) for d in after.dimensions.values()] == [("time", 3, True), ("lat", 4, False), ("lon", 5, False)]
        assert list(after.variables) == list(before.variables)
        for key, old in before.variables.items():
            new = after[key]
            assert new.dimensions == old.dimensions, key
            if key == filled:
                assert not np.ma.is_masked(new[:]), key
                equal(new[:], old[:].astype(float).filled(FILLED))
            else:
                equal(new[:].astype(float).filled(np.nan), old[:].astype(float).filled(np.nan))
            if key != filled or key == "sst":
                assert new.dtype == old.dtype and attributes(new) == attributes(old), key


for name in ("cdf1.nc", "cdf2.nc", "cdf5.nc", "four.nc"):
    for variable in ("sst", "packed", "ranged", "marked"):
        check_netcdf(name, variable)

with netCDF4.Dataset(written / "widths.nc") as file:
    assert list(file.variables) == ["lat", "lon", "time", "sea", "sst"] and file["sst"].units == "degC"
    equal(file["sst"][:], np.full((3, 4, 5), WIDTH))

with netCDF4.Dataset(given / "groups.nc") as before, netCDF4.Dataset(written / "groups.nc") as after:
    equal(after["sst"][:], before["ocean/sst"][:].astype(float).filled(FILLED))
    assert [letters.compressed().tobytes().decode() for letters in after["name"][:]] == list(before["ocean/name"][:])
    assert after.ocean_source == before["ocean"].source and after["sst"].remark11 == "number 11"
    assert after["time"].dtype == np.int64

with h5py.File(given / "new.h5") as before, netCDF4.Dataset(written / "hdf5.nc") as after:
    equal(after["plain"][:], np.nan_to_num(before["plain"][:], nan=FILLED))
    equal(after["lzf"][:], before["deep/er/lzf"][:])
    assert after.title == "made up"

with netCDF4.Dataset(written / "levels.nc") as file:
    assert file["levels"].dimensions[0] == "day" and netCDF4.num2date(file["day"][0], file["day"].units).isoformat() == "2024-03-01T00:00:00"

before, after = (scipy.io.loadmat(folder / "struct.mat", simplify_cells=True)["X"]["inner"]["data"] for folder in (given, written))
equal(after, np.nan_to_num(before, nan=FILLED))


def described(file):
    bands = [file.GetRasterBand(k + 1) for k in range(file.RasterCount)]
    return file.GetGeoTransform(), file.GetProjection(), [(band.GetDescription(), band.GetScale() or 1, band.GetOffset() or 0) for band in bands]


for name in ("scene.tif", "inner_mask.tif", "sparse.tif", "least.img"):
    before, after = gdal.Open(str(given / name)), gdal.Open(str(written / name))
    assert described(after) == described(before), name
    for k in range(1, before.RasterCount + 1):
        old, new = before.GetRasterBand(k), after.GetRasterBand(k)
        assert new.GetMaskBand().ReadAsArray().all() and new.DataType == gdal.GDT_Float32, name
        equal(new.ReadAsArray(), np.where(old.GetMaskBand().ReadAsArray(), old.ReadAsArray(), FILLED))
scene, widths = described(gdal.Open(str(given / "scene.tif"))), described(gdal.Open(str(written / "widths.tif")))
assert widths[:2] == scene[:2] and widths[2] == [(name, scale, 0) for name, scale, _ in scene[2]]


def looks(cell):
    return cell.number_format, cell.border.bottom and cell.border.bottom.style, cell.font.b, cell.font.name, cell.comment and cell.comment.text


def is_marked(cell):
    return bool(cell.font.i) and cell.fill.fgColor.rgb.endswith("FFF2CC")


before, after = openpyxl.load_workbook(given / "book.xlsx"), openpyxl.load_workbook(written / "levels.xlsx")
assert after.sheetnames == before.sheetnames
for sheet in before:
    assert after[sheet.title].max_row == sheet.max_row and after[sheet.title].merged_cells == sheet.merged_cells
    for old in (cell for row in sheet for cell in row):
        new, was_hole = after[sheet.title][old.coordinate], sheet.title == "levels" and old.coordinate in ("C5", "D6", "E8")
        assert new.value == (FILLED if was_hole else old.value) and is_marked(new) == was_hole and looks(new) == looks(old), old
assert after["levels"].column_dimensions["B"].width == 21 and after["levels"].freeze_panes == "C4" and after.calculation.fullCalcOnLoad
assert "xl/charts/chart1.xml" in zipfile.ZipFile(written / "levels.xlsx").namelist()

listed = openpyxl.load_workbook(written / "list.xlsx")["list"]
assert [cell.value for cell in listed[13]] == ["=a", datetime.datetime(2024, 3, 3), datetime.time(15), FILLED] and listed["A13"].data_type == "s"
assert is_marked(listed["D13"]) and not is_marked(listed["D12"]) and listed["A15"].value == "A footnote"

new = openpyxl.load_workbook(written / "new.xlsx").active
assert list(new.values) == [("site", "a", "b"), ("007", 1.5, FILLED), ("=1+1", 3, 4)] and new["A3"].data_type == "s"
assert is_marked(new["C2"]) and not is_marked(new["B2"])
