"""netCDF as its own library writes it."""
import itertools
import warnings

import netCDF4
import numpy as np

from cases import HEIGHTS, KERNELS, MAPS, NAMES, NOISE, QUANTITIES, reads, refused, run

X, Y = 1.5 * (np.arange(9) - 3), 1.5 * (np.arange(7) - 4)


def written(path, values, axes, unlimited=(), form="NETCDF4", attributes=None, options=None, **coordinates):
    """Each coordinate is its values, or a pair of them and their attributes."""
    with netCDF4.Dataset(path, "w", format=form) as file:
        for axis, length in zip(axes, values.shape):
            file.createDimension(axis, None if axis in unlimited else length)
        for axis, given in coordinates.items():
            points, cards = given if isinstance(given, tuple) else (given, {})
            is_text = isinstance(points[0], str)
            variable = file.createVariable(axis, str if is_text else np.asarray(points).dtype, axis)
            variable.setncatts(cards)
            variable[:] = np.array(points, object) if is_text else points
        variable = file.createVariable("tau", **{"datatype": "f8", "dimensions": axes, **(options or {})})
        variable.setncatts({"units": "s", **(attributes or {})})
        variable[...] = values
    return path


def dimensions():
    in_mm = dict(x=(X, dict(units="Mm")), y=(1000 * Y, dict(units="km")))
    for number, order in enumerate(itertools.permutations(range(3))):
        axes = [("measurement", "y", "x")[axis] for axis in order]
        path = written(f"order{number}.nc", MAPS.transpose(order), axes, axes[number % 3:], measurement=NAMES, **in_mm)
        reads(path, MAPS, PixelSize=1.5, Measurements=NAMES)
    reads("order1.nc", MAPS.transpose(0, 2, 1), given=dict(AxisOrder="myx"))
    reads(written("bare.nc", MAPS.T[:, :, None], ["X", "Y", "time", "annulus"]), MAPS, given=dict(PixelSize=2))
    reads(written("unnamed.nc", MAPS, ["dim_0", "dim_1", "dim_2"]), MAPS, given=dict(PixelSize=2), warns=["-AxisOrder"])
    reads(written("list.nc", MAPS[:, 0, 0], ["mode"], mode=NAMES), MAPS[:, :1, :1], Measurements=NAMES)

    axes = "measurement", "y", "x"
    reads(written("falling.nc", MAPS, axes, x=in_mm["x"], y=(-Y, dict(units="Mm"))), MAPS[:, ::-1], warns=["y falls"])
    refused(written("indices.nc", MAPS, axes, x=np.arange(9), y=np.arange(7)), "MissingPixelSize", "no stated unit")
    written("uneven.nc", MAPS, axes, x=(X ** 3, dict(units="Mm")), y=in_mm["y"])
    reads("uneven.nc", MAPS, given=dict(PixelSize=2), warns=["'x'.*not evenly spaced"])
    for latitude in 0, 50:
        written(f"at{latitude}.nc", MAPS, ["measurement", "lat", "lon"],
                lon=(120 + 0.12 * np.arange(9), dict(units="degrees_east")),
                lat=(latitude + 0.12 * np.arange(-3, 4), dict(units="degrees_north")))
    reads("at0.nc", MAPS, tolerance=1e-9, PixelSize=696 * np.radians(0.12))
    refused("at50.nc", "PixelNotSquare", "0.93699. by 1.4577")

    path = written("kernels.nc", KERNELS.transpose(1, 4, 3, 2, 0), ["quantity", "x", "y", "z", "measurement"],
                   quantity=QUANTITIES, measurement=NAMES, **in_mm,
                   z=(-1000 * np.array(HEIGHTS), dict(units="km", positive="down")))
    reads(path, KERNELS, "Kernel", Heights=HEIGHTS, Quantities=QUANTITIES, **{"Box.CentreX": 3, "Box.CentreY": 4})
    path = written("noise.nc", NOISE.transpose(3, 2, 1, 0), ["lag_x", "lag_y", "measurement_b", "measurement_a"],
                   attributes=dict(units="s2"), measurement_a=NAMES)
    reads(path, NOISE, "Noise", dict(PixelSize=2), Measurements=NAMES)
    refused(written("classic.nc", MAPS, axes, form="NETCDF3_CLASSIC"), "UnsupportedFormat", "classic netCDF.*nccopy")


def masks():
    """Missing and packed values, as the library reads them back."""
    gappy = np.ma.masked_greater(MAPS, 1)
    scaled = dict(scale_factor=0.001, add_offset=2.0)
    for number, (options, attributes) in enumerate([
            (dict(datatype="f4"), {}), (dict(fill_value=-1e30, zlib=True), {}), (dict(datatype="i2"), scaled),
            (dict(datatype="i4", fill_value=-9, zlib=True, fletcher32=True), scaled),
            (dict(datatype="f4"), dict(missing_value=np.float32(-999.9))), ({}, dict(valid_min=-0.5)),
            (dict(datatype="i2", fill_value=False), scaled), (dict(datatype="f4", fill_value=False), {})]):
        path = written(f"mask{number}.nc", gappy, ["m", "y", "x"], ["m"], ("NETCDF4", "NETCDF4_CLASSIC")[number % 2],
                       attributes, options)
        with netCDF4.Dataset(path) as file:
            reads(path, file["tau"][...].filled(np.nan), given=dict(PixelSize=1), tolerance=1e-15)


warnings.simplefilter("ignore")
run([dimensions, masks])
