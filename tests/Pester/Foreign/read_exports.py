"""Opens each <kind>.fits with astropy, and holds its .h5 and .npy twins against it. Prints what it saw as JSON."""
import json
import warnings
from pathlib import Path

import h5py
import numpy as np
from astropy.io import fits
from numpy.testing import assert_array_equal

warnings.simplefilter("error")
seen = {}
for path in Path().glob("*.fits"):
    with fits.open(path) as units, h5py.File(path.with_suffix(".h5")) as twin:
        units.verify("exception")
        header, values = units[0].header, units[0].data
        facts = seen[path.stem] = dict(type=header["SOLATYPE"], extensions=[unit.name for unit in units[1:]])
        assert header["SOLAVERS"] in (1, 2, 3)
        if values is not None:
            assert header["BITPIX"] == -64
            assert_array_equal(twin[header["SOLATYPE"]], values)
            bare = np.load(path.with_suffix(".npy"))
            if header["SOLATYPE"] == "INVERSION":
                # The zeros beyond the reach are left out, where a table can give the grid.
                grid, side = units["TARGETS"].data["GRID_SIZE"][0], values.shape[-1]
                before = grid // 2 - side // 2
                values = np.pad(values, [(0, 0)] * 2 + [(before, grid - side - before)] * 2)
            assert_array_equal(bare, values)
            assert twin[header["SOLATYPE"]].attrs["CDELT1"] == header["CDELT1"]
            facts.update(shape=values.shape, value=values.flat[values.size // 3 + 5], pixel=header["CDELT1"])
            facts["names"] = [header[key] for key in header if key[4:].isdigit() and key.startswith("MEAS")]
        for unit in units[1:]:
            if unit.is_image:
                assert_array_equal(twin[unit.name], unit.data)
                continue
            facts["depths"] = unit.data["DEPTH"].tolist()
            facts["noise"] = unit.data["NOISE"].tolist() if "NOISE" in unit.columns.names else None
            for name in unit.columns.names:
                column = twin[unit.name][name]
                assert_array_equal(column.asstr()[()] if column.dtype.kind in "OS" else column, list(unit.data[name]))
print(json.dumps(seen))
