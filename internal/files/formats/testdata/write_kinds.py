"""Have netCDF4, h5py, SciPy, GDAL, tifffile, nibabel and openpyxl write the kinds of files that their users have.

    python3 -B write_kinds.py FOLDER [--large]

FOLDER/expected.tsv says, as that of make.py does, what the same libraries read in each file. The folder kinds/ is a copy
without the large files, for machines that lack the libraries. The data is made up.
"""

import datetime
import os
import sys
from pathlib import Path

import h5py
import make
import netCDF4
import nibabel
import numpy as np
import openpyxl
import scipy.io
import tifffile
from make import expect, refuse, sample
from openpyxl.chart import LineChart, Reference
from openpyxl.comments import Comment
from openpyxl.styles import Border, Font, Side
from osgeo import gdal, osr

gdal.UseExceptions()
LARGE = "--large" in sys.argv
SEA = np.array([[1, 1, 1, 0, 0], [1, 1, 1, 1, 0], [0, 1, 1, 1, 1], [1, 1, 1, 1, 1]], "i1")
LATITUDES, LONGITUDES = 40.5 + np.arange(4), 10.5 + np.arange(5)


def expect_netcdf(name, *variables):
    with netCDF4.Dataset(name) as file:
        for variable in variables:
            expect(name, file[variable][:].astype(float).filled(np.nan), variable)


def add(group, name, kind, dimensions, values, storage=None, **attributes):
    variable = group.createVariable(name, kind, dimensions, fill_value=attributes.pop("fill", None), **(storage or {}))
    variable.setncatts(attributes)
    variable.set_auto_maskandscale(False)
    variable[:len(values)] = values
    return variable


def add_map(file, latitudes=LATITUDES, longitudes=LONGITUDES):
    file.createDimension("lat", len(latitudes))
    file.createDimension("lon", len(longitudes))
    add(file, "lat", "f4", ("lat",), latitudes, units="degrees_north")
    add(file, "lon", "f4", ("lon",), longitudes, units="degrees_east")


def holed(kind, marker):
    values = make.RANDOM.integers(1, 100, (3, 4, 5)).astype(kind)
    values[1, 1:3, 1:3] = marker
    return values


def netcdf_files():
    cube = ("time", "lat", "lon")
    versions = {"cdf1.nc": "NETCDF3_CLASSIC", "cdf2.nc": "NETCDF3_64BIT_OFFSET", "cdf5.nc": "NETCDF3_64BIT_DATA", "four.nc": "NETCDF4"}
    for name, version in versions.items():
        storage = dict(zlib=True, shuffle=True, chunksizes=(2, 3, 2)) if version == "NETCDF4" else {}
        with netCDF4.Dataset(name, "w", format=version) as file:
            file.setncatts(dict(title="made up", history="created", levels=np.array([1.5, 2.5])))
            file.createDimension("time", None)
            add_map(file)
            add(file, "time", "i4", ("time",), [0, 24, 96], units="hours since 2024-03-01", calendar="noleap")
            add(file, "sea", "i1", cube[1:], SEA)
            add(file, "sst", "f4", cube, holed("f4", -999), storage, fill=-999, units="degC", long_name="temperature")
            add(file, "packed", "i2", cube, holed("i2", -32000), storage, fill=-32000, scale_factor=np.float32(0.01), add_offset=np.float32(20))
            add(file, "ranged", "f8", cube, holed("f8", 500), valid_range=np.array([0.0, 100]))
            add(file, "marked", "i4", cube, holed("i4", -1), missing_value=np.int32(-1))
            add(file, "unsigned", "i1", cube, holed("i1", -3), _Unsigned="true")
            add(file, "unfinished", "f4", cube, holed("f4", 7)[:2])
        expect_netcdf(name, "sst", "packed", "ranged", "marked", "unsigned", "unfinished", "sea")
        refuse(name, "--var")
    with netCDF4.Dataset("records.nc", "w", format="NETCDF3_CLASSIC") as file:  # a lone record variable is not padded
        file.createDimension("time", None)
        file.createDimension("station", 3)
        add(file, "level", "i2", ("time", "station"), np.arange(12).reshape(4, 3))
    expect_netcdf("records.nc", "level")
    with netCDF4.Dataset("groups.nc", "w") as file:
        file.createDimension("time", None)
        add(file, "time", "i8", ("time",), [0, 1, 2], units="days since 2024-03-01")
        ocean = file.createGroup("ocean")
        ocean.source = "a group's own"
        file.keywords = ["sea", "sky"]
        add_map(ocean)
        add(ocean, "sst", "u2", cube, holed("u2", 9999), fill=9999, **{f"remark{k}": f"number {k}" for k in range(12)})
        ocean.createVariable("name", str, ("lat",))[:] = np.array(["a", "Århus", "", "long name"], object)
    expect_netcdf("groups.nc", "ocean/sst")
    refuse("groups.nc", "text, not numbers", "name")
    with netCDF4.Dataset("turned.nc", "w", format="NETCDF3_CLASSIC") as file:
        add_map(file, latitudes=LATITUDES[::-1])
        add(file, "sea", "i1", ("lon", "lat"), SEA[::-1].T)
    with netCDF4.Dataset("elsewhere.nc", "w", format="NETCDF3_CLASSIC") as file:
        add_map(file, longitudes=LONGITUDES + 1)
        add(file, "sea", "i1", cube[1:], SEA)


def hdf5_files():
    for name, layouts in (("old.h5", "earliest"), ("new.h5", "latest")):
        arrays = {
            "plain": (sample(">f8"), {}),
            "flags": (sample("b1"), {}),
            "half": (sample("f2"), {}),
            "deep/er/lzf": (holed("i4", 0), dict(compression="lzf")),
            "one_chunk": (sample("f4"), dict(chunks=(3, 4, 5), compression="gzip")),
            "chunks": (sample("u2"), dict(chunks=(2, 3, 2), shuffle=True, fletcher32=True)),
            "growing": (sample("i2"), dict(chunks=(1, 1, 2), maxshape=(3, None, 5))),
            "growing_twice": (sample("i1"), dict(chunks=(2, 2, 2), maxshape=(None, None, 5), compression="gzip")),
            "vector_of_chunks": (sample("f4", (9,)), dict(chunks=(4,))),
        }
        if LARGE:  # these need indices of several levels, and heaps of many blocks
            arrays.update({f"many/{k:04}_{'x' * 40}": (np.eye(2) * k, {}) for k in range(1500)})
            for key, limits in dict(paged=None, paged_growing=(None, 60), deep_tree=(None, None)).items():
                arrays[key] = (sample("i2", (3000 if key == "paged_growing" else 70, 60)), dict(chunks=(1, 1), maxshape=limits))
        with h5py.File(name, "w", libver=layouts) as file:
            file.attrs["title"] = "made up"
            for key, (values, storage) in arrays.items():
                file.create_dataset(key, data=values, track_times=False, **storage)
                if not key.startswith("many/") or "499_" in key:
                    expect(name, values, key)
            file["plain"].attrs.update({f"remark{k}": k for k in range(400 if LARGE else 10)})
            file["alias"] = h5py.SoftLink("/plain")
            file["records"] = np.zeros(2, "i4,f4")
            file.create_dataset("scaled", data=sample("i4"), scaleoffset=0)
        refuse(name, "array of records", "records")
        refuse(name, "scale-offset", "scaled")


def struct_files():
    values = sample("f8")
    fields = {"name": "made up", "none": np.zeros((0, 0)), "inner": {"data": values}, "axis": np.eye(2)}
    scipy.io.savemat("struct.mat", {"X": fields}, do_compression=True)
    with h5py.File("struct73.mat", "w", userblock_size=512) as file:
        file["X/inner/data"], file["X/axis"] = values.T, np.eye(2)
    with open("struct73.mat", "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")
    for name in ("struct.mat", "struct73.mat"):
        expect(name, values, "X.inner.data")
        expect(name, np.eye(2), "X.axis")
        refuse(name, '"X.axis" (2×2)')
        refuse(name, "the struct holds", "X.absent")


def raster(name, bands, transform=(10, 1, 0, 44, 0, -1), code=4326, options=(), driver="GTiff", marker=None):
    """The bands are bands × rows × columns. The file is finished when the result is dropped."""
    Path(name).parent.mkdir(exist_ok=True)
    kind = {"f4": gdal.GDT_Float32, "u2": gdal.GDT_UInt16, "u1": gdal.GDT_Byte}[bands.dtype.str[1:]]
    file = gdal.GetDriverByName(driver).Create(name, bands.shape[2], bands.shape[1], len(bands), kind, list(options))
    system = osr.SpatialReference()
    system.ImportFromEPSG(code)
    file.SetGeoTransform(transform)
    file.SetSpatialRef(system)
    for k, band in enumerate(bands):
        if marker is not None:
            file.GetRasterBand(k + 1).SetNoDataValue(marker)
        file.GetRasterBand(k + 1).WriteArray(band)
    return file


def expect_raster(name):
    file = gdal.Open(name)
    bands = [file.GetRasterBand(k + 1) for k in range(file.RasterCount)]
    values = np.dstack([np.where(band.GetMaskBand().ReadAsArray(), band.ReadAsArray(), np.nan) for band in bands])
    assert np.isnan(values).any(), name
    expect(name, values[..., 0] if len(bands) == 1 and file.GetDriver().ShortName != "ENVI" else values)


def raster_files():
    scene = raster("scene.tif", holed("u2", 0), (500000, 30, 0, 4000000, 0, -30), 32613, ["COMPRESS=ZSTD", "PREDICTOR=2"], marker=0)
    for k, colour in enumerate(("red", "green", "near infrared")):
        scene.GetRasterBand(k + 1).SetDescription(colour)
        scene.GetRasterBand(k + 1).SetScale(1e-4)
        scene.GetRasterBand(k + 1).SetOffset(-0.1)
    del scene
    tiles = np.full((1, 20, 40), -9999, "f4")
    tiles[0, :, 20:] = 3
    raster("sparse.tif", tiles, options=["SPARSE_OK=TRUE", "TILED=YES", "BLOCKXSIZE=16", "BLOCKYSIZE=16"], marker=-9999)
    for name, inside in (("inner_mask.tif", "YES"), ("outer_mask.tif", "NO")):
        gdal.SetConfigOption("GDAL_TIFF_INTERNAL_MASK", inside)
        masked = raster(name, holed("f4", 1))
        masked.CreateMaskBand(gdal.GMF_PER_DATASET)
        masked.GetRasterBand(1).GetMaskBand().WriteArray(255 * SEA.astype("u1"))
        del masked
    raster("beside.tif", holed("u2", 777), options=["PROFILE=BASELINE"], marker=777)
    least = holed("f4", np.finfo("f4").min)
    cube = raster("least.img", least, driver="ENVI", marker=float(least.min()))
    for k in range(3):
        cube.GetRasterBand(k + 1).SetDescription(f"{400 + 50 * k} nm")
    del cube
    tifffile.imwrite("rounded.tif", least[1], extratags=[(42113, "s", 0, "-3.40282e+38", True)])
    tifffile.imwrite("windows.tif", holed("f4", -np.inf)[1], extratags=[(42113, "s", 0, "-1.#INF", True)])
    for name in ("scene.tif", "sparse.tif", "inner_mask.tif", "outer_mask.tif", "beside.tif", "least.img", "rounded.tif", "windows.tif"):
        expect_raster(name)
    tifffile.imwrite("unused_marker.tif", SEA, extratags=[(42113, "s", 0, "-99", True)])
    tifffile.imwrite("truncated.tif", sample("u2", (5, 4, 6)), truncate=True, photometric="minisblack")
    expect("truncated.tif", tifffile.imread("truncated.tif").transpose(1, 2, 0))


def grid_files():
    """Masks and folders. The sea lies at the same places in each file, unless its name says otherwise."""
    north_up, south_up, shifted = SEA[None, ::-1].astype("u1"), (10, 1, 0, 40, 0, 1), (11, 1, 0, 44, 0, -1)
    raster("sea.tif", north_up)
    raster("south_up.tif", north_up[:, ::-1], south_up)
    raster("sea.img", north_up, driver="ENVI")
    raster("shifted.img", north_up, shifted, driver="ENVI")
    raster("other_system.tif", north_up, code=32613)
    for folder, options in (("turned", []), ("shifted", []), ("shifted_worlds", ["PROFILE=BASELINE", "TFW=YES"])):
        raster(f"{folder}/1.tif", north_up, options=options)
        raster(f"{folder}/2.tif", north_up[:, ::-1], south_up if folder == "turned" else shifted, options=options)
    for beside in Path("shifted_worlds").glob("*.aux.xml"):
        beside.unlink()
    expect("turned", np.dstack([north_up[0]] * 2))
    refuse("shifted", "2.tif is on another grid than 1.tif: it is shifted by 1 cells")
    refuse("shifted_worlds", "2.tif is on another grid than 1.tif: it is shifted by 1 cells")
    affine = np.diag([2.0, 2, 3, 1])
    known = nibabel.Nifti1Image(np.dstack([SEA, 1 - SEA, SEA]).astype("u1"), affine)
    nibabel.save(known, "known.nii")
    nibabel.save(known.as_reoriented([[2, -1], [0, 1], [1, -1]]), "known_turned.nii")
    nibabel.save(nibabel.Nifti1Image(known.dataobj, 2 * affine), "known_coarse.nii")


def dicom_files():
    pixels = np.array([[[-2000, 5], [7, 9]]], "<i2")
    make.save_dicom("mosaic.dcm", pixels, ImageType=["ORIGINAL", "PRIMARY", "M", "MOSAIC"])
    refuse("mosaic.dcm", "Siemens mosaic")
    make.save_dicom("dose.dcm", pixels, DoseGridScaling="0.002")
    make.save_dicom("padded.dcm", pixels, RescaleSlope=1, RescaleIntercept=-1024, PixelPaddingValue=-2000)


def workbook_files():
    book = openpyxl.Workbook()
    book.active.title = "cover"
    book.active.append(["Version", 3])
    levels, values = book.create_sheet("levels"), np.round(make.RANDOM.uniform(1, 9, (6, 3)), 3)
    values[1, 0] = values[2, 1] = values[4, 2] = np.nan
    levels["B1"] = "Levels, spring"
    levels.merge_cells("B1:E1")
    for j, heading in enumerate(("day", "north", "south", "east")):
        levels.cell(3, 2 + j, heading).font = Font(bold=True)
    for i, row in enumerate(values):
        levels.cell(4 + i, 2, datetime.date(2024, 3, 1 + i))
        for j, value in enumerate(row):
            cell = levels.cell(4 + i, 3 + j, None if np.isnan(value) else value)
            cell.number_format, cell.border = '0.00 "days"', Border(bottom=Side("thin"))
    levels["D6"], levels["C4"], levels["B11"] = "#DIV/0!", str(values[0, 0]), "Source: made up"
    levels["C7"].comment = Comment("checked", "")
    levels.column_dimensions["B"].width, levels.freeze_panes = 21, "C4"
    chart = LineChart()
    chart.add_data(Reference(levels, 3, 4, 5, 9))
    levels.add_chart(chart, "H3")
    listed, cube = book.create_sheet("list"), np.arange(1.5, 13).reshape(2, 3, 2)
    listed.append(["site", "day", "hour", "level"])
    for (i, j, k), value in list(np.ndenumerate(cube))[:-1]:
        listed.append([("007", "=a")[i], datetime.date(2024, 3, 1 + j), datetime.time((9, 15)[k]), value])
        listed.cell(listed.max_row, 1).data_type = "s"
    listed.merge_cells("A2:A7")
    listed["A14"], cube[1, 2, 1] = "A footnote", np.nan
    sums = book.create_sheet("sums")
    for row in (["site", "a", "b", "c"], ["x", 1, None, 3], ["y", 4, 5, 6], ["z", 7, "=B4+1", 9], ["total", "=SUM(levels!C4:C9)"]):
        sums.append(row)
    book.save("book.xlsx")
    expect("book.xlsx", values)
    expect("book.xlsx", values[:4], "levels!B3:E7")
    expect("book.xlsx", cube, "list")
    expect("book.xlsx", cube, "list!level")
    refuse("book.xlsx", "formula without a saved result", "sums")
    refuse("book.xlsx", 'no sheet "absent"', "absent!level")


def main():
    os.makedirs(sys.argv[1], exist_ok=True)
    os.chdir(sys.argv[1])
    make.FILES = Path()
    for write in (netcdf_files, hdf5_files, struct_files, raster_files, grid_files, dicom_files, workbook_files):
        write()
    Path("expected.tsv").write_text("".join(row + "\n" for row in make.ROWS), "utf-8")


if __name__ == "__main__":
    main()
