"""Writes the HDF5 files in seeds/, whose maps all hold 1 to 32. Run it in that folder, with HDF5 2 or later."""
import h5py
import numpy as np

values = np.arange(1.0, 33).reshape(2, 4, 4)
grid = dict(CDELT1=1.5, CDELT2=1.5, CUNIT1="Mm", CUNIT2="Mm", units="s")
for path, version in ("oldest.h5", "earliest"), ("newest.h5", "latest"):
    with h5py.File(path, "w", libver=version) as file:
        for name, options in dict(
                fixed=dict(maxshape=(2, 8, 8), compression="gzip", shuffle=True),
                growing=dict(maxshape=(2, 4, None), compression="lzf"),
                open=dict(maxshape=(None, None, 4), compression="gzip", fletcher32=True),
                offset=dict(dtype="i2", scaleoffset=0),
                single=dict(chunks=values.shape, compression="gzip", dtype=">f4"),
                plain=dict(chunks=None, dtype="i4")).items():
            tau = file.create_dataset(name, data=values, **{"chunks": (1, 2, 2), **options})
        tau.attrs.update(grid, scale_factor=1.0, valid_range=[0, 99])
        file["measurement"], file["x"], file["alias"] = ["a", "b"], np.arange(4.0), h5py.SoftLink("/plain")
        for axis, name in (0, "measurement"), (2, "x"):
            file[name].make_scale()
            tau.dims[axis].attach_scale(file[name])
