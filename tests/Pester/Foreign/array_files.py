"""Arrays as NumPy, SciPy and h5py write them."""
import gzip
import warnings
from pathlib import Path

import h5py
import numpy as np
import scipy.io
import scipy.sparse

from cases import BARE, BARE_KERNELS, HEIGHTS, KERNELS, MAPS, NAMES, NOISE, RANDOM, reads, refused, run, without

TYPES = "f2", "f4", "f8", "i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8"


def typed(kind):
    return (MAPS * 30 + 100 * ("u" in kind)).astype(kind)


def saved(path, values):
    np.save(path, values)
    return path


def numpy():
    for kind in TYPES:
        for end, word in ("<", "little"), (">", "big"):
            for order in "CF":
                values = np.asarray(typed(end + kind), order=order)
                reads(saved(f"{kind}-{word}-{order}.npy", values), values, given=BARE)
    for version in 2, 3:
        with open(f"version{version}.npy", "wb") as file:
            np.lib.format.write_array(file, MAPS, (version, 0))
        reads(file.name, MAPS, given=BARE)
    Path("maps.npy.gz").write_bytes(gzip.compress(Path("version2.npy").read_bytes()))
    reads("maps.npy.gz", MAPS, given=BARE)
    for save in np.savez, np.savez_compressed:
        path = f"{save.__name__}.npz"
        save(path, names=NAMES, z=HEIGHTS, K=np.asfortranarray(KERNELS), tau=MAPS.astype(">f4"), noise=NOISE)
        reads(path, KERNELS, "Kernel", dict(BARE_KERNELS, Dataset="K", Height="z"), Heights=HEIGHTS)
        reads(path, MAPS.astype("f4"), given=dict(BARE, Dataset="tau"))
        reads(path, NOISE, "Noise", dict(BARE, Dataset="noise"))
        refused(path, "AmbiguousDataset", "-Dataset.*K.*tau", given=BARE)
        refused(path, "UnknownDataset", "'t'.*tau", given=dict(BARE, Dataset="t"))
    reads(saved("mask.npy", MAPS > 0), MAPS > 0, given=BARE)
    np.savez("masked.npz", tau=MAPS, mask=MAPS > 0)
    with h5py.File("masked.h5", "w") as file:
        file["tau"], file["mask"] = MAPS, MAPS > 0
    for path in "masked.npz", "masked.h5":
        reads(path, MAPS, given=BARE)
        reads(path, MAPS > 0, given=dict(BARE, Dataset="mask"))
    refused(saved("complex.npy", MAPS * 1j), "UnsupportedFormat", "complex", given=BARE)
    refused(saved("pickle.npy", np.array([{}])), "UnsupportedFormat", "pickled", given=BARE)
    refused(saved("records.npy", np.zeros(3, "f8,i4")), "UnsupportedFormat", "structured", given=BARE)
    refused(saved("empty.npy", np.zeros((3, 0, 4))), "EmptyArray", "empty", given=BARE)


def matlab():
    for packed in False, True:
        for kind in TYPES[1:]:
            scipy.io.savemat(f"{kind}-{packed}.mat", dict(note="text", tau=typed(kind), h=1.5), do_compression=packed)
            reads(f"{kind}-{packed}.mat", scipy.io.loadmat(f"{kind}-{packed}.mat")["tau"], given=BARE)
        path = f"mixed-{packed}.mat"
        scipy.io.savemat(path, dict(K=KERNELS.T, depth=np.negative(HEIGHTS), run=dict(id="a", tau=MAPS), c=MAPS * 1j,
                                    cell=np.array([1, "a"], object), s=scipy.sparse.eye(3)), do_compression=packed)
        reads(path, KERNELS, "Kernel", dict(BARE_KERNELS, Dataset="K", AxisOrder="xyzqm", Height="depth"),
              Heights=HEIGHTS)
        reads(path, KERNELS, "Kernel", dict(without(BARE_KERNELS, "Height"), Dataset="K", AxisOrder="xyzqm"),
              ["Mm.*-Height depth"], Heights=HEIGHTS)
        refused(path, "CountMismatch", "-AxisOrder", "Kernel", dict(BARE_KERNELS, Dataset="K"))
        reads(path, MAPS, given=dict(BARE, Dataset="run.tau"))
        refused(path, "UnsupportedFormat", "complex", given=dict(BARE, Dataset="c"))
        refused(path, "UnsupportedFormat", "sparse", "Noise", dict(BARE, Dataset="s"))
        refused(path, "UnsupportedFormat", "'cell', a cell array", given=dict(BARE, Dataset="cell"))
        cells = np.array([MAPS[0], MAPS[1, 1:]], object)
        scipy.io.savemat(path := f"cell-{packed}.mat", dict(tau=cells), do_compression=packed)
        refused(path, "UnsupportedFormat", "'tau', a cell array")
        scipy.io.savemat(path := f"beside-{packed}.mat", dict(tau=cells, dx=1.5), do_compression=packed)
        reads(path, [[[1.5]]], given=dict(Unit="s"), warns=["'dx' is read.*'tau' is a cell array"])
        scipy.io.savemat(path := f"names-{packed}.mat", dict(n=np.array(NAMES, object), tau=MAPS[:, 0, 0]))
        reads(path, MAPS[:, :1, :1], given=dict(Unit="s"))

    # -v7.3 is HDF5 behind a block of MATLAB's own, with the axes reversed.
    with h5py.File("v73.mat", "w", userblock_size=512) as file:
        file.create_dataset("K", data=KERNELS.T, compression="gzip").attrs["MATLAB_class"] = np.bytes_("double")
        file.create_dataset("z", data=[HEIGHTS]).attrs["MATLAB_class"] = np.bytes_("double")
        file.create_dataset("note", data=np.ones((4, 2), "u2")).attrs["MATLAB_class"] = np.bytes_("char")
        file["#refs#/a"] = MAPS
    with open("v73.mat", "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")
    reads("v73.mat", KERNELS, "Kernel", dict(BARE_KERNELS, Height="z"), Heights=HEIGHTS)
    scipy.io.savemat("v4.mat", dict(tau=MAPS[0]), format="4")
    refused("v4.mat", "UnknownFormat", "version 5 or later", given=BARE)


def matlab_itself():
    """SciPy comes with files from several releases of MATLAB, big-endian ones among them."""
    folder = Path(scipy.io.matlab.__file__).parent / "tests" / "data"
    for stem in "3dmatrix", "matrix", "double", "minus", "multi":
        for path in sorted(folder.glob(f"test{stem}_[5-9]*.mat")):
            for name, shape, _ in scipy.io.whosmat(path):
                given = dict(PixelSize=1, Unit="s", Dataset=name, AxisOrder="myx"[-len(shape):])
                reads(path, scipy.io.loadmat(path)[name].reshape((1, *shape)[-3:]), given=given)
    twin = scipy.io.loadmat(folder / "testdouble_7.4_GLNX86.mat")["testdouble"]
    reads(folder / "testhdf5_7.4_GLNX86.mat", twin[None], given=dict(PixelSize=1, Unit="s", AxisOrder="yx"))


def hdf5():
    layouts = dict(plain={}, chunks=dict(chunks=(2, 3, 4)), gzip=dict(compression="gzip", chunks=(1, 7, 9)),
                   shuffle=dict(compression="gzip", shuffle=True, fletcher32=True, chunks=(2, 4, 5)),
                   growing=dict(maxshape=(None, 7, 9), chunks=(1, 4, 9)),
                   open=dict(maxshape=(None, None, 9), chunks=(1, 4, 9), compression="gzip"))
    for version in "earliest", "latest":
        with h5py.File(f"{version}.h5", "w", libver=version) as file:
            for name, layout in layouts.items():
                file.create_dataset(f"layout/{name}", data=MAPS, **layout)
                reads(file.filename, MAPS, given=dict(BARE, Dataset=f"/layout/{name}"))
            for kind in TYPES:
                for end, word in ("<", "little"), (">", "big"):
                    file[f"{word}/{kind}"] = typed(end + kind)
                    reads(file.filename, typed(kind), given=dict(BARE, Dataset=f"{word}/{kind}"))

        with h5py.File(f"labelled-{version}.h5", "w", libver=version) as file:
            file["kernel"], file["height"], file["names"] = KERNELS, np.multiply(HEIGHTS, 1000), NAMES
            file["height"].attrs["units"] = "km"
            file["dangling"], file["elsewhere"] = h5py.SoftLink("/none"), h5py.ExternalLink("none.h5", "/a")
            file["type"] = np.dtype("f4")
            file["kernel"].attrs.update(units="min", CDELT1=1.5, CDELT2=np.array(1.5, ">f4"), CUNIT1="Mm",
                                        CUNIT2=np.bytes_("Mm"), flag=True, list=[1, 2], complex=1j, blank="",
                                        nothing=h5py.Empty("f"), link=file["height"].ref, long=np.longdouble(1))
            file["height"].make_scale()
            file["kernel"].dims[2].attach_scale(file["height"])
            reads(file.filename, 60 * KERNELS, "Kernel", without(BARE_KERNELS, "Height", "Unit", "PixelSize"),
                  Heights=HEIGHTS, PixelSize=1.5)

    large = RANDOM.normal(size=(3, 150, 130))
    with h5py.File("other.h5", "w") as file:
        file["large"], file["complex"] = large, MAPS * 1j
        file.create_dataset("packed", data=large, chunks=(2, 64, 50), compression="gzip")
        file.create_dataset("lzf", data=np.round(large), compression="lzf")
        file.create_dataset("offset", data=MAPS, scaleoffset=3)
        file.create_dataset("partial", MAPS.shape, "f8", chunks=(1, 7, 9), fillvalue=np.nan)[1] = MAPS[1]
        file.create_dataset("unwritten", MAPS.shape, "f8")
        file.create_dataset("swapped", MAPS.shape, ">f4", chunks=(1, 7, 9), fillvalue=2.5, shuffle=True)[1] = MAPS[1]
    with h5py.File("other.h5") as file:
        for name in "large", "packed", "partial", "offset", "lzf":
            reads(file.filename, file[name][()], given=dict(BARE, Dataset=name), tolerance=1e-15)
    refused("other.h5", "UnsupportedFormat", "complex", given=dict(BARE, Dataset="complex"))
    reads("other.h5", MAPS * np.nan, given=dict(BARE, Dataset="unwritten"))
    middle = MAPS.astype("f4") * np.reshape([np.nan, 1, np.nan], (3, 1, 1))
    reads("other.h5", middle, given=dict(BARE, Dataset="swapped"))


def meaning():
    kernels = saved("kernels.npy", KERNELS)
    for missing in "PixelSize", "Height", "Quantity":
        refused(kernels, f"Missing{missing}", f"-{missing}", "Kernel", without(BARE_KERNELS, missing))
    reads(kernels, KERNELS, "Kernel", without(BARE_KERNELS, "Unit"), ["-Unit"])
    reads(kernels, KERNELS, "Kernel", without(BARE_KERNELS, "Name"), ["-AxisOrder"])
    reads(kernels, KERNELS, "Kernel", dict(BARE_KERNELS, Height=[1, 2, 4, 8]), ["depths"])
    reads(kernels, KERNELS[1:2], "Kernel", dict(BARE_KERNELS, Include="p*", Exclude="*NS*"), Measurements=NAMES[1:2])
    refused(kernels, "CountMismatch", "-Height", "Kernel", dict(BARE_KERNELS, Height=HEIGHTS[1:]))
    refused(kernels, "BadAxisOrder", "names 3 axes", "Kernel", dict(BARE_KERNELS, AxisOrder="zyx"))
    for number in range(12):
        order = RANDOM.permutation(5)
        shuffled = np.array(KERNELS.transpose(order), order="CF"[number % 2])
        reads(saved(f"shuffled{number}.npy", shuffled), KERNELS, "Kernel",
              dict(BARE_KERNELS, AxisOrder=[["measurement", "quantity", "z", "y", "x"][axis] for axis in order]))
    wide = RANDOM.normal(size=(3, 11, 13))
    reads(saved("mxy.npy", wide.transpose(0, 2, 1).copy()), wide, given=dict(BARE, AxisOrder="m, x, y"))
    reads(saved("cube.npy", wide[:, :3, :3]), wide[:, :3, :3], given=BARE, warns=["-AxisOrder"])
    reads(saved("even.npy", KERNELS[..., :6, :8]), KERNELS[..., :6, :8], "Kernel", BARE_KERNELS, ["-Centre"])
    reads("even.npy", KERNELS[..., :6, :8], "Kernel", dict(BARE_KERNELS, Centre=[5, 1]),
          **{"Box.CentreX": 5, "Box.CentreY": 1})
    refused(saved("square.npy", wide[0, :4, :4]), "AmbiguousAxes", "-AxisOrder", "Kernel", dict(Height=HEIGHTS))

    reads(saved("noise.npy", NOISE), NOISE[::2, ::2], "Noise", dict(BARE, Exclude="p1*"), Measurements=NAMES[::2])
    reads(saved("noise-t.npy", NOISE.T), NOISE, "Noise", dict(BARE, AxisOrder="xyba"))
    refused(saved("wrapped.npy", np.fft.ifftshift(NOISE, (2, 3))), "NoiseOffCentre", "fftshift", "Noise", BARE)
    sigma = np.array([0.5, 2, 3])
    for number, shape in enumerate([(3,), (1, 3), (3, 1)]):
        reads(saved(f"sigma{number}.npy", sigma.reshape(shape)), np.diag(3600 * sigma ** 2)[..., None, None], "Noise",
              dict(Unit="min"))
    refused(saved("sigma-nan.npy", [1, np.nan, 2]), "NotFinite", NAMES[1], "Noise", BARE)


def stacks():
    maps = RANDOM.normal(size=(12, 7, 9))
    for number in RANDOM.permutation(12):
        np.save(f"tau_{number + 1}.npy", maps[number])
    given = dict(PixelSize=1.5, Unit="s", AxisOrder="yx")
    reads("tau_*.npy", maps, given=given)
    Path("names.txt").write_text("\n".join(f"n{number}" for number in range(12)))
    reads("tau_*.npy", maps[10:11], given=dict(given, Name="names.txt", Include="n10"))
    refused("tau_*.npy", "CountMismatch", "12 files", given=dict(given, Name=NAMES))

    Path("each").mkdir()
    for name, kernel in zip(NAMES, KERNELS):
        scipy.io.savemat(f"each/{name}.mat", dict(K=kernel.T, z=HEIGHTS))
    reads("each/*.mat", KERNELS, "Kernel", dict(without(BARE_KERNELS, "Name"), AxisOrder="xyzq", Height="z"),
          Measurements=NAMES, Heights=HEIGHTS)

    for number, values in enumerate([maps[0], maps[1, 1:]]):
        np.save(f"uneven{number}.npy", values)
        np.save(f"cut{number}.npy", maps[number])
    refused("uneven*.npy", "FilesDiffer", "uneven0.*uneven1.*size", given=given)
    Path("cut1.npy").write_bytes(Path("cut1.npy").read_bytes()[:-8])
    refused("cut*.npy", "TruncatedFile", "cut1", given=given)


warnings.simplefilter("ignore")
run([numpy, matlab, matlab_itself, hdf5, meaning, stacks])
