"""Write the fixtures in files/, and expected.tsv, which says what each holds.

Run it from anywhere, with NumPy, SciPy, h5py, nibabel, pydicom, tifffile and Pillow. The data is made up.
A row of expected.tsv is a path, a variable, and either a shape and the CRC-32 of the entries (as little-endian
float64 in C order) or "refused" and words of the message.
"""

import gzip
import shutil
import zlib
from pathlib import Path
from typing import Any, Sequence

import h5py
import nibabel
import numpy as np
import pydicom
import scipy.io
import scipy.sparse
import tifffile
from numpy.typing import DTypeLike, NDArray
from PIL import Image
from pydicom.dataset import Dataset, FileMetaDataset

Array = NDArray[Any]

HERE = Path(__file__).parent
FILES = HERE / "files"
ROWS: list[str] = []
RANDOM = np.random.default_rng(1)


def sample(dtype: DTypeLike, shape: Sequence[int] = (3, 4, 5)) -> Array:
    """Numbers that span an integer type, as far as float64 is exact; floats have one NaN."""
    kind = np.dtype(dtype)
    if kind.kind == "b":
        return RANDOM.random(shape) < 0.5
    if kind.kind == "f":
        values = RANDOM.normal(size=shape)
        values.flat[7] = np.nan
        return values.astype(kind)
    limits = np.iinfo(kind)
    return RANDOM.integers(max(limits.min, -(2**53)), min(limits.max, 2**53), shape, endpoint=True).astype(kind)


def expect(name: str, values: Array, variable: str = "") -> None:
    plain = np.array(values, dtype="<f8", order="C")
    plain[np.isnan(plain)] = np.nan
    ROWS.append(f"{name}\t{variable}\t{'x'.join(map(str, plain.shape))}\t{zlib.crc32(plain.tobytes()):08x}")


def refuse(name: str, words: str, variable: str = "") -> None:
    ROWS.append(f"{name}\t{variable}\trefused\t{words}")


def numpy_files() -> None:
    types = {}
    for code in "b1 i1 i2 i4 i8 u1 u2 u4 u8 f2 f4 f8 g".split():
        for end, mark in (("little", "<"), ("big", ">")):
            values = sample(mark + code, (2, 3, 2))
            types[f"{code}_{end}"] = np.asfortranarray(values) if end == "big" else values
    np.savez_compressed(FILES / "types.npz", **types)
    for name, values in types.items():
        expect("types.npz", values, name)
    for version, order in ((1, "C"), (2, "F"), (3, "C")):
        values = sample("f8").copy(order)
        with open(FILES / f"version{version}.npy", "wb") as file:
            np.lib.format.write_array(file, values, (version, 0))
        expect(f"version{version}.npy", values)
    cube = sample("f4")
    np.savez(FILES / "several.npz", cube=cube, wavelengths=np.arange(5.0), title="text", waves=np.ones(2, complex),
             records=np.zeros(2, "i4,f4"), pickled=np.array([{}]), empty=np.zeros((0, 3)), dates=np.zeros(2, "M8[s]"))
    expect("several.npz", cube)
    for name, words in dict(title="text", waves="complex", records="structured", pickled="object array",
                            empty="empty array", dates="dates", absent='"cube" (3×4×5)').items():
        refuse("several.npz", words, name)
    core = np.arange(12.0).reshape(2, 3, 2)
    factors = {f"factor{m + 1}": np.asfortranarray(np.arange(n * r).reshape(n, r)) for m, (n, r) in enumerate(zip((4, 5, 3), core.shape))}
    np.savez(FILES / "model.npz", core=core, remark="ignored", **factors)


def matlab_files() -> None:
    sparse = scipy.sparse.random(6, 5, 0.3, "csc", random_state=1)
    for name, compress in (("v6.mat", False), ("v7.mat", True)):
        arrays = {f"x_{code}": sample(code, (2, 3, 2)) for code in "b1 i1 i2 i4 i8 u1 u2 u4 u8 f4 f8".split()}
        others = dict(text="words", cell=np.array([1, "a"], object), struct={"a": 1}, complex=1j, empty=np.zeros((0, 0)))
        scipy.io.savemat(FILES / name, {**arrays, **others, "s": sparse, "flags": sparse > 0.5}, do_compression=compress)
        for key, values in {**arrays, "s": sparse.toarray(), "flags": sparse.toarray() > 0.5}.items():
            expect(name, values, key)
        for key, words in dict(text="text,", cell="cell array", struct="struct cannot", complex="complex values", empty="empty array").items():
            refuse(name, words, key)
        refuse(name, "--var")
    scipy.io.savemat(FILES / "wide.mat", {"s": scipy.sparse.csc_matrix(([2.5, 4.0], ([7, 10**9], [0, 2])))})
    scipy.io.savemat(FILES / "v4.mat", {"a": np.eye(2)}, format="4")
    refuse("v4.mat", "version 4")
    # SciPy writes only the machine's byte order. Like MATLAB, this stores doubles as int16.
    values = sample(">i2")
    words = [14, 56 + values.nbytes, 6, 8, 6, 0, 5, 12, *values.shape, 0]
    body = np.array(words, ">u4").tobytes() + b"\0\1\0\1b\0\0\0" + np.array([3, values.nbytes], ">u4").tobytes() + values.tobytes("F")
    (FILES / "big.mat").write_bytes(b"MATLAB 5.0 MAT-file".ljust(124) + b"\1\0MI" + body)
    expect("big.mat", scipy.io.loadmat(FILES / "big.mat")["b"])


def matlab73_files() -> None:
    def add(file: h5py.File, name: str, values: Array, kind: str, **storage: Any) -> h5py.Dataset:
        array = file.create_dataset(name, data=values.T, track_times=False, **storage)
        array.attrs["MATLAB_class"] = np.bytes_(kind)
        return array

    compact = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
    compact.set_layout(h5py.h5d.COMPACT)
    with h5py.File(FILES / "v73.mat", "w", userblock_size=512) as file:
        for name, values, kind, storage in (
            ("compact", sample("i2"), "int16", dict(dcpl=compact)),
            ("contiguous", sample(">f8"), "double", {}),
            ("logical", sample("b1").astype("u1"), "logical", {}),
            ("chunked", sample("f4", (5, 7, 3)), "single", dict(chunks=(2, 3, 4))),
            ("deflated", sample("f8", (5, 4, 3, 2)), "double", dict(chunks=(1, 2, 3, 4), compression="gzip")),
            ("shuffled", sample("u4"), "uint32", dict(chunks=(2, 3, 2), compression="gzip", shuffle=True, fletcher32=True)),
            ("many_chunks", sample("i1", (9, 9)), "int8", dict(chunks=(1, 1))),
        ):
            add(file, name, values, kind, **storage)
            expect("v73.mat", values, name)
        partial = file.create_dataset("partial", (6, 5), "f8", chunks=(2, 2), fillvalue=np.nan, track_times=False)
        partial[2:4, 1:3] = 7
        expect("v73.mat", partial[:].T, "partial")
        sparse = scipy.sparse.random(6, 5, 0.3, "csc", random_state=2)
        group = file.create_group("sparse")
        group.attrs.update(MATLAB_class=np.bytes_("double"), MATLAB_sparse=np.uint64(6))
        group.update(data=sparse.data, ir=sparse.indices.astype("u8"), jc=sparse.indptr.astype("u8"))
        expect("v73.mat", sparse.toarray(), "sparse")
        add(file, "text", np.array([[104, 105]], "u2"), "char")
        add(file, "complex", np.zeros((1, 2), [("real", "f8"), ("imag", "f8")]), "double")
        add(file, "empty", np.zeros(2, "u8"), "double").attrs["MATLAB_empty"] = np.uint8(1)
        add(file, "lzf", np.zeros((2, 2)), "double", compression="lzf")
        file.create_group("struct").attrs["MATLAB_class"] = np.bytes_("struct")
        file.create_dataset("terabyte", (5000, 5000, 5000), "f8", chunks=(8, 8, 8), track_times=False)
        expect("v73.mat", np.zeros((2, 2)), "lzf")
        for name, words in dict(text="text,", complex="complex values", empty="empty array",
                                struct="struct cannot", terabyte="5000×5000×5000").items():
            refuse("v73.mat", words, name)
    with h5py.File(FILES / "latest.mat", "w", userblock_size=512, libver="latest") as file:
        add(file, "x", np.eye(2), "double")
    expect("latest.mat", np.eye(2))
    for name in ("v73.mat", "latest.mat"):
        with open(FILES / name, "r+b") as raw:
            raw.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")


def nifti_files() -> None:
    affine = np.array([[0, -2, 0, 10], [1.5, 0, 0, -20], [0, 0, 3, 5], [0, 0, 0, 1]])
    for name, kind, dtype, shape in (
        ("scaled.nii", nibabel.Nifti1Image, "<i2", (3, 4, 5)),
        ("big.nii.gz", nibabel.Nifti1Image, ">f4", (3, 4, 5, 2)),
        ("second.nii", nibabel.Nifti2Image, "<u2", (3, 4, 5)),
        ("pair.hdr", nibabel.Nifti1Pair, "<f8", (3, 4, 5)),
        ("pair2.img", nibabel.Nifti2Pair, ">i4", (3, 4, 5)),
    ):
        header = kind.header_class(endianness=dtype[0])
        header.set_data_dtype(dtype)
        image = kind(sample(dtype, shape), affine, header)
        image.set_qform(affine, 1)
        image.header.set_xyzt_units("mm", "sec")
        image.header["descrip"] = "made up"
        image.header.extensions.append(nibabel.nifti1.Nifti1Extension("comment", b"kept"))
        if name in ("scaled.nii", "second.nii"):
            image.header.set_slope_inter(0.3, -7)
        nibabel.save(image, FILES / name)
        expect(name, nibabel.load(FILES / name).get_fdata())
    nibabel.save(nibabel.Nifti1Image(np.ones((2, 2, 2), "c8"), affine), FILES / "complex.nii")
    refuse("complex.nii", "complex values")
    nibabel.save(nibabel.AnalyzeImage(np.ones((2, 2, 2), "u1"), affine), FILES / "analyze.hdr")
    refuse("analyze.hdr", "Analyze")


def envi_files() -> None:
    for name, axes, dtype, code, ignore in (
        ("bsq.img", (2, 0, 1), "<f4", 4, -3.4e38),
        ("bil.dat", (0, 2, 1), ">i2", 2, -9999),
        ("bip", (0, 1, 2), "<u2", 12, 0),
    ):
        values = sample(dtype)
        values[1, 2, 3] = ignore
        (FILES / name).write_bytes(b"skipped" + values.transpose(axes).tobytes())
        (FILES / f"{name[:3]}.hdr").write_text(
            f"ENVI\ndescription = {{made up,\n lines = 9}}\n; a comment\nsamples = 4\nlines   = 3\nbands = 5\nheader offset = 7\n"
            f"data type = {code}\ninterleave = {name[:3]}\nbyte order = {int(dtype[0] == '>')}\ndata ignore value = {ignore}\n"
            "map info = {UTM, 1, 1, 500000, 4000000, 30, 30, 13, North}\nwavelength units = nm\n"
            "wavelength = {\n 400.5, 410,\n 420, 430, 440}\n"
        )
        values = values.astype(float)
        values[1, 2, 3] = np.nan
        expect(name, values)
        expect(f"{name[:3]}.hdr", values)


def dataset(**fields: Any) -> Dataset:
    made = Dataset()
    made.update(fields)
    return made


def save_dicom(name: str, frames: Array, syntax: str = pydicom.uid.ExplicitVRLittleEndian, **fields: Any) -> None:
    """The frames are frames × rows × columns, in their byte order."""
    bits = 8 * frames.itemsize
    nested = dataset(Rows=99, RescaleSlope=99, ReferencedImageSequence=[dataset(InstanceNumber=9)])
    nested.is_undefined_length_sequence_item = True
    image = dataset(**{**dict(
        SOPClassUID=pydicom.uid.MRImageStorage, SOPInstanceUID="2.25.1", SeriesInstanceUID="2.25.2", Rows=frames.shape[1],
        Columns=frames.shape[2], NumberOfFrames=len(frames), SamplesPerPixel=1, PhotometricInterpretation="MONOCHROME2",
        BitsAllocated=bits, BitsStored=bits, HighBit=bits - 1, PixelRepresentation=int(frames.dtype.kind == "i"),
        PixelData=frames.tobytes(), IconImageSequence=[nested]), **fields})
    image["IconImageSequence"].is_undefined_length = True
    image.file_meta = FileMetaDataset()
    image.file_meta.TransferSyntaxUID = syntax
    image.is_little_endian = syntax != pydicom.uid.ExplicitVRBigEndian
    image.is_implicit_VR = syntax == pydicom.uid.ImplicitVRLittleEndian
    (FILES / name).parent.mkdir(exist_ok=True)
    image.save_as(FILES / name, write_like_original=False)


def dicom_files() -> None:
    for name, syntax, dtype in (
        ("implicit.dcm", pydicom.uid.ImplicitVRLittleEndian, "<i2"),
        ("explicit.dcm", pydicom.uid.ExplicitVRLittleEndian, "<u4"),
        ("big.dcm", pydicom.uid.ExplicitVRBigEndian, ">u2"),
        ("deflated.dcm", pydicom.uid.DeflatedExplicitVRLittleEndian, "u1"),
    ):
        save_dicom(name, sample(dtype), syntax, RescaleSlope="0.1", RescaleIntercept="-1024")
        expect(name, (pydicom.dcmread(FILES / name).pixel_array * 0.1 - 1024).transpose(1, 2, 0))
    cells = sample("<i2", (1, 4, 5))
    save_dicom("twelve.dcm", cells, BitsStored=12, HighBit=11)
    expect("twelve.dcm", cells[0] << 4 >> 4)
    colour = sample("u1", (2, 4, 5, 3))
    save_dicom("planes.dcm", colour, SamplesPerPixel=3, PhotometricInterpretation="RGB", PlanarConfiguration=1,
               PixelData=colour.transpose(0, 3, 1, 2).tobytes())
    expect("planes.dcm", pydicom.dcmread(FILES / "planes.dcm").pixel_array.transpose(1, 2, 3, 0))
    frames = sample("<u2")
    groups = [dataset(PixelValueTransformationSequence=[dataset(RescaleSlope=k + 1, RescaleIntercept=-k)]) for k in range(3)]
    save_dicom("enhanced.dcm", frames, PerFrameFunctionalGroupsSequence=groups)
    expect("enhanced.dcm", frames.transpose(1, 2, 0) * np.arange(1.0, 4) - np.arange(3))
    save_dicom("rle.dcm", frames, pydicom.uid.RLELossless, PixelData=pydicom.encaps.encapsulate([b"ab"]))
    refuse("rle.dcm", "compressed transfer syntax")
    # The slices are sagittal, and neither their names nor their numbers follow their positions.
    for name, k in (("a", 1), ("b", 2), ("c", 0)):
        save_dicom(f"series/{name}", frames[k : k + 1], InstanceNumber=3 - k, RescaleSlope=k + 1, RescaleIntercept=0, PixelSpacing=[0.5, 0.75],
                   ImageOrientationPatient=[0, 1, 0, 0, 0, -1], ImagePositionPatient=[10 - 2 * k, 20, 30])
    (FILES / "series/README").write_text("Not a slice.\n")
    expect("series", frames.transpose(1, 2, 0) * np.arange(1.0, 4))


def image_files() -> None:
    for name, dtype, options in (
        ("plain.tif", "<u2", dict(rowsperstrip=3)),
        ("bigtiff.tif", ">f4", dict(bigtiff=True, byteorder=">")),
        ("deflate.tif", ">i2", dict(compression="zlib", predictor=True, byteorder=">", rowsperstrip=3)),
        ("bits.tif", "b1", {}),
    ):
        pages = sample(dtype)
        tifffile.imwrite(FILES / name, pages, photometric="minisblack", **options)
        expect(name, pages.transpose(1, 2, 0))
    planes = (np.arange(2 * 3 * 18 * 20) % 251).astype("u1").reshape(2, 3, 18, 20)
    tifffile.imwrite(FILES / "tiles.tif", planes, photometric="rgb", planarconfig="separate", tile=(16, 16), compression="zlib")
    expect("tiles.tif", planes.transpose(2, 3, 1, 0))
    colour, floats = sample("u1", (4, 5, 3)), sample("f4", (4, 5))
    colour[1:3] = 9
    for name, values, options in (
        ("lzw.tif", colour, dict(compression="tiff_lzw", tiffinfo={317: 2})),
        ("packbits.tif", colour, dict(compression="packbits")),
        ("floats.tif", floats, dict(compression="tiff_adobe_deflate", tiffinfo={317: 3})),
        ("colour.png", colour, {}),
        ("alpha.png", sample("u1", (4, 5, 4)), {}),
        ("grey_alpha.png", sample("u1", (4, 5, 2)), {}),
        ("bits.png", sample("b1", (4, 5)), {}),
        ("sixteen.png", sample("<u2", (4, 5)), {}),
    ):
        Image.fromarray(values).save(FILES / name, **options)
        expect(name, values)
    indexed = Image.fromarray(colour).quantize(4)
    indexed.save(FILES / "palette.png", bits=2)
    expect("palette.png", np.array(indexed.convert("RGB")))
    Image.fromarray(colour).save(FILES / "jpeg.tif", compression="jpeg")
    refuse("jpeg.tif", "JPEG compression")
    tifffile.imwrite(FILES / "nodata.tif", np.array([[1, -99], [3, 4]], "i2"), extratags=[(42113, "s", 0, "-99")])
    expect("nodata.tif", np.array([[1, np.nan], [3, 4]]))
    for name, subfile in (("sizes.tif", 0), ("thumbnail.tif", 1)):
        tifffile.imwrite(FILES / name, colour)
        tifffile.imwrite(FILES / name, colour[:2], append=True, subfiletype=subfile)
    refuse("sizes.tif", "pages differ in size")
    expect("thumbnail.tif", colour)
    for extension in ("png", "tif"):
        slices = sample("<u2")
        (FILES / extension).mkdir()
        for number, values in zip((1, 2, 10), slices):
            Image.fromarray(values).save(FILES / extension / f"slice{number}.{extension}")
        expect(extension, slices.transpose(1, 2, 0))


def text_files() -> None:
    values = sample("f8", (2, 3, 2))
    known = np.argwhere(~np.isnan(values))
    lines = "".join(f"{i + 1} {j + 1} {k + 1} {float(values[i, j, k])!r}\n" for i, j, k in known)
    texts = {
        "frostt.tns": "# made up\n" + lines,
        "sptensor.tns": f"sptensor\n3\n2 3 2\n{len(known)}\n" + lines,
        "tensor.tns": "tensor\n3\n2 3 2\n" + "".join(f"{v:.16e}\n" for v in values.ravel("F")),
        "labels.csv": "city,day,hour,level\n" + "".join(
            f"{('Århus', 'Évora')[i]},2024-03-0{j + 1},{(9, 15)[k]},{'' if np.isnan(v) else repr(float(v))}\n" for (i, j, k), v in np.ndenumerate(values)),
    }
    for name, text in texts.items():
        (FILES / name).write_text(text, "utf-8")
        expect(name, values)
    (FILES / "frostt.tns.gz").write_bytes(gzip.compress(lines.encode(), mtime=0))
    expect("frostt.tns.gz", values)
    np.savetxt(FILES / "savetxt.tns", np.column_stack([known, values[~np.isnan(values)]]))
    expect("savetxt.tns", values)
    ratings = [(1, 50, 4.5, 10**9), (7, 3, 2.0, 10**9 + 604799), (7, 50, 3.0, 10**9 + 2 * 604800)]
    by_week = np.full((2, 2, 3), np.nan)
    by_week[0, 1, 0], by_week[1, 0, 0], by_week[1, 1, 2] = 4.5, 2, 3
    for name, header, separator in (("ratings.csv", "userId,movieId,rating,timestamp\n", ","), ("ratings.dat", "", "::")):
        (FILES / name).write_text(header + "".join(separator.join(map(str, row)) + "\n" for row in ratings))
        expect(name, by_week)


def main() -> None:
    shutil.rmtree(FILES, ignore_errors=True)
    FILES.mkdir()
    for write in (numpy_files, matlab_files, matlab73_files, nifti_files, envi_files, dicom_files, image_files, text_files):
        write()
    (HERE / "expected.tsv").write_text("".join(row + "\n" for row in ROWS), "utf-8")


if __name__ == "__main__":
    main()
