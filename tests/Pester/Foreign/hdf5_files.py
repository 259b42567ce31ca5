"""HDF5 as h5py writes it. h5py's reading is the right answer, but for what was never written.

An argument sets the number of seeded layouts.
"""
import sys
import warnings
from pathlib import Path

import h5py
import numpy as np
from h5py import h5d, h5p, h5s, h5t

from cases import BARE, MAPS, NAMES, RANDOM, reads, refused, run

PLAIN = dict(PixelSize=1, Unit="s")
TYPES = "f2", "f4", "f8", "i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8"
ATTRIBUTES = dict(CDELT1=1.5, CDELT2=1.5, CUNIT1="Mm", CUNIT2="Mm", units="s")


def pick(*choices):
    return choices[RANDOM.integers(len(choices))]


def written(dataset):
    """Its values, with NaN in the chunks that have no place in the file."""
    values = dataset[()].astype(float)
    for chunk in dataset.iter_chunks() if np.isin(dataset.fillvalue, values) else []:
        try:
            dataset.id.read_direct_chunk(tuple(part.start for part in chunk))
        except (RuntimeError, OSError):
            values[chunk] = np.nan
    return values


def as_h5py(path, names=None):
    with h5py.File(path) as file:
        for name in names or file:
            values = written(file[name])
            given = dict(PLAIN, Dataset=name, AxisOrder="myx"[-values.ndim:])
            reads(path, values.reshape((1, 1, *values.shape)[-3:]), given=given)


def low_level(file, name, shape, kind, settings, limits=None):
    return h5py.Dataset(h5d.create(file.id, name.encode(), kind, h5s.create_simple(shape, limits), settings))


def seeded_dataset(file, name):
    """Any type, chunks, limits and filters; written in part, and then grown or cropped."""
    shape = RANDOM.integers(1, 10, pick(2, 3, 3))
    limits = tuple(pick(length, length, length + RANDOM.integers(1, 9), None) for length in shape)
    limits = pick(limits, limits, tuple(length or 11 for length in limits), tuple(shape))
    kind = np.dtype(pick("<", ">") + pick(*TYPES))
    chunks = tuple(RANDOM.integers(1, (limit or 6) + 1) for limit in limits)
    options = dict(chunks=pick(chunks, chunks, chunks, tuple(shape)), maxshape=limits, fillvalue=pick(None, 7))
    options.update(pick({}, {}, dict(compression="gzip"), dict(compression="lzf", shuffle=True), dict(fletcher32=True),
                        dict(compression="gzip", shuffle=True, fletcher32=True),
                        {} if kind.itemsize == 2 else dict(scaleoffset=pick(0, 2), compression=pick(None, "gzip"))))
    if RANDOM.random() < 0.15:
        options["dcpl"] = h5p.create(h5p.DATASET_CREATE)
        options["dcpl"].set_alloc_time(h5d.ALLOC_TIME_EARLY)
    dataset = file.create_dataset(name, shape, kind, **options)
    for turn in range(pick(1, 2, 3)):
        if turn:
            dataset.resize([RANDOM.integers(1, (limit or 12) + 1) for limit in limits])
        if not turn or RANDOM.random() < 0.5:
            part = tuple(slice(pick(0, 0, RANDOM.integers(length)), None) for length in dataset.shape)
            dataset[part] = RANDOM.uniform(0 if kind.kind == "u" else -120, 120, dataset[part].shape).astype(kind)


def layouts():
    for number in range(int(sys.argv[1]) // 20 if sys.argv[1:] else 15):
        path = f"seeded{number}.h5"
        with h5py.File(path, "w", libver=("earliest", "latest", "latest")[number % 3], track_order=pick(False, True),
                       userblock_size=pick(0, 0, 512, 4096)) as file:
            for name in range(20):
                seeded_dataset(file, f"d{name}")
        as_h5py(path)


def indexes():
    """So many chunks that each index has several levels or pages, some of them never written."""
    values = RANDOM.normal(size=(3, 40, 60))
    for version in "earliest", "latest":
        with h5py.File(f"indexes-{version}.h5", "w", libver=version) as file:
            for name, limits in dict(fixed=(4, 90, 61), one=(3, None, 70), two=(None, None, 60)).items():
                file.create_dataset(name, data=values, chunks=(1, 1, 1), maxshape=limits)
                file.create_dataset(f"{name}-gzip", data=values, chunks=(1, 2, 2), maxshape=limits, compression=1)
            far = file.create_dataset("far", (2, 30, 12), "f4", chunks=(1, 1, 2), maxshape=(2, 30000, None))
            far[...] = values[:2, :30, :12]
        as_h5py(f"indexes-{version}.h5")


def numbers():
    def changed(kind, precision, offset=0, fields=None, bias=None, size=None):
        kind = kind.copy()
        if fields:
            kind.set_fields(*fields)
            kind.set_ebias(bias)
        kind.set_precision(precision)
        kind.set_offset(offset)
        kind.set_size(size or kind.get_size())
        return kind

    kinds = dict(
        int12=changed(h5t.STD_I16LE, 12), shifted=changed(h5t.STD_I32BE, 11, 7), uint9=changed(h5t.STD_U16BE, 9, 3),
        int24=changed(h5t.STD_I32LE, 24, size=3), int128=changed(h5t.STD_I64BE, 128, size=16),
        bfloat16=changed(h5t.IEEE_F32LE, 16, fields=(15, 7, 8, 0, 7), bias=127, size=2),
        float24=changed(h5t.IEEE_F32BE, 24, fields=(23, 16, 7, 0, 16), bias=63, size=3),
        biased=changed(h5t.IEEE_F32LE, 32, fields=(31, 23, 8, 0, 23), bias=120), long=h5t.NATIVE_LDOUBLE)
    with h5py.File("numbers.h5", "w") as file:
        for name, kind in kinds.items():
            values = MAPS * 50
            values[0, 0, :4] = (np.nan, -np.inf, 0, 1e-20) if isinstance(kind, h5t.TypeFloatID) else 1
            for way in "plain", "compact", "nbit":
                settings = h5p.create(h5p.DATASET_CREATE)
                if way == "compact":
                    settings.set_layout(h5d.COMPACT)
                elif way == "nbit":
                    settings.set_chunk((2, 3, 4))
                    settings.set_filter(5)
                dataset = low_level(file, f"{name}-{way}", MAPS.shape, kind, settings)
                dataset.id.write(h5s.ALL, h5s.ALL, values)
    with h5py.File("numbers.h5") as file:
        for name, dataset in file.items():
            dataset.id.read(h5s.ALL, h5s.ALL, values := np.empty(MAPS.shape))
            reads("numbers.h5", values, given=dict(BARE, Dataset=name))


def packing():
    stored = np.round(MAPS * 300).astype("i2")
    stored[0, 0, :3] = -32767, -999, 30000
    nan = np.nan

    def case(name, expected, kind="i2", warns=(), **attributes):
        with h5py.File("packing.h5", "a") as file:
            file.create_dataset(name, data=stored.astype(kind), chunks=pick(None, (2, 2, 2))).attrs.update(attributes)
        if isinstance(expected, tuple):
            refused("packing.h5", *expected, given=dict(BARE, Dataset=name))
        else:
            reads("packing.h5", expected, given=dict(BARE, Dataset=name), warns=warns, tolerance=1e-15)

    unpacked = np.where(stored == -32767, nan, 5 + 0.01 * stored)
    case("cf", unpacked, scale_factor=0.01, add_offset=[5.0], _FillValue=np.int16(-32767))
    case("fits", unpacked, ">i4", BSCALE=0.01, BZERO=5, BLANK=-32767)
    case("both", unpacked, scale_factor=0.01, add_offset=5, BSCALE=0.01, BZERO=5, BLANK=-32767)
    case("text", unpacked, scale_factor="0.01", add_offset="5", missing_value="-32767")
    case("several", np.where(np.isin(stored, [-999, 30000]), nan, stored), "f4", missing_value=[-999.0, 30000])
    case("range", np.where(abs(stored) > 900, nan, 2 * stored), scale_factor=2.0, valid_range=np.int16([-900, 900]))
    case("values", np.where(stored * 0.5 < -99, nan, 0.5 * stored), scale_factor=0.5, valid_min=-99.0)
    case("unsigned", np.where(stored == -999, nan, stored.astype("u2")), _Unsigned="true", _FillValue=np.int16(-999))
    case("floats", 2.0 * stored, "f8", ["BSCALE.*already"], BSCALE=2, BLANK=-999)
    case("conflict", ("AmbiguousScale", "scale_factor.*BSCALE"), scale_factor=0.1, BSCALE=0.01)
    case("list", ("AmbiguousScale", "several scales"), scale_factor=[0.1, 0.2, 0.3])
    case("word", ("DamagedFile", "scale_factor"), scale_factor="two")
    with h5py.File("rounded.h5", "w") as file:
        file.create_dataset("tau", data=np.where(MAPS > 1, -999.9, MAPS), dtype="f4").attrs["_FillValue"] = -999.9
    reads("rounded.h5", np.where(MAPS > 1, nan, MAPS.astype("f4")), given=BARE)


def structure():
    for version in "earliest", "latest":
        with h5py.File(path := f"crowded-{version}.h5", "w", libver=version) as file:
            file["type"] = np.dtype(">f4")
            tau = file.create_dataset("a/b/τ", data=MAPS, dtype=file["type"])
            tau.attrs.update({f"note{number}": "text " * number for number in range(150)}, **ATTRIBUTES)
            tau.attrs.create("flags", np.array([np.arange(4), np.arange(2)], object), dtype=h5py.vlen_dtype("u1"))
            tau.attrs.create("typed", 1.0, dtype=file["type"])
            tau.attrs["long"] = np.arange(7000.0)
            file["a/b/up"], file["a/nowhere"] = file["a"], h5py.SoftLink("/a/nowhere")
            file["alias"] = h5py.SoftLink("/a/b")
            for number in range(700):
                file[f"a/b/{number:0200}"] = number
        for name in "a/b/τ", "alias/τ":
            reads(path, MAPS.astype("f4"), given=dict(Dataset=name, Name=NAMES), PixelSize=1.5, MeasurementUnit="s")

    narrow = h5p.create(h5p.FILE_CREATE)
    narrow.set_sizes(4, 4)
    with h5py.File(h5py.h5f.create(b"narrow.h5", fcpl=narrow)) as file:
        file.create_dataset("tau", data=MAPS, chunks=(1, 2, 3), compression="gzip").attrs.update(ATTRIBUTES)
    reads("narrow.h5", MAPS, given=dict(Name=NAMES), PixelSize=1.5)
    Path("prefixed.h5").write_bytes(b"# Run 7\n".ljust(2048) + Path("narrow.h5").read_bytes())
    reads("prefixed.h5", MAPS, given=dict(Name=NAMES), PixelSize=1.5)

    with h5py.File("external-link.h5", "w") as file:
        file["tau"] = h5py.ExternalLink("narrow.h5", "/tau")
    for given in {}, dict(Dataset="tau"):
        refused("external-link.h5", "UnsupportedFormat", "'tau', an external link.*narrow.h5", given=given)
    with h5py.File("elsewhere.h5", "w") as file:
        whole = h5py.VirtualLayout(MAPS.shape, "f8")
        whole[...] = h5py.VirtualSource("narrow.h5", "tau", MAPS.shape)
        file.create_virtual_dataset("virtual", whole)
        file.create_dataset("raw", data=MAPS, external=[("raw.bin", 0, MAPS.nbytes)])
        file.create_dataset("zstd", MAPS.shape, "f8", chunks=MAPS.shape, compression=32015,
                            allow_unknown_filter=True).id.write_direct_chunk((0, 0, 0), b"packed")
        file.create_dataset("empty", (100, 1000, 1000), "f8", chunks=True)
    for name, words in ("virtual", "virtual dataset"), ("raw", "other files"), ("zstd", "filter 32015.*h5repack"):
        refused("elsewhere.h5", "UnsupportedFormat", words, given=dict(BARE, Dataset=name))
    refused("elsewhere.h5", "DamagedFile", "ever written", given=dict(PLAIN, Dataset="empty"))

    with h5py.File("cell73.mat", "w", userblock_size=512) as file:
        file["#refs#/a"] = MAPS
        file.create_dataset("tau", data=[[file["#refs#/a"].ref]], dtype=h5py.ref_dtype).attrs["MATLAB_class"] = "cell"
    with open("cell73.mat", "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")
    refused("cell73.mat", "UnsupportedFormat", "'tau', a cell array")

    with h5py.File("labels.h5", "w") as file:
        tau = file.create_dataset("tau", data=MAPS.transpose(2, 0, 1))
        tau.dims[0].label, tau.dims[2].label = "X", "y (Mm)"
    reads("labels.h5", MAPS, given=PLAIN)


def unfinished():
    with h5py.File("open.h5", "w", libver="latest") as file:
        file["tau"] = MAPS
        file.flush()
        Path("killed.h5").write_bytes(Path("open.h5").read_bytes())
        file.create_dataset("none", MAPS.shape, "f4")
        file.create_dataset("first", MAPS.shape, "f8", chunks=(1, 7, 9))[0] = MAPS[0]
    refused("killed.h5", "FileNotClosed", "still open", given=BARE)
    reads("open.h5", MAPS * np.nan, given=dict(BARE, Dataset="none"))
    reads("open.h5", MAPS * np.reshape([1, np.nan, np.nan], (3, 1, 1)), given=dict(BARE, Dataset="first"))

    with h5py.File("bits.h5", "w") as file:
        low_level(file, "flags", MAPS.shape, h5t.STD_B8LE, None)
    for given in {}, dict(Dataset="tau"):
        refused("bits.h5", "UnsupportedFormat", "'flags', a dataset of bitfields", given=given)


warnings.simplefilter("ignore")
run([layouts, indexes, numbers, packing, structure, unfinished])
