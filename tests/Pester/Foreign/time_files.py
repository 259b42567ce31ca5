"""Cubes whose times are listed beside them, in every form. Frames 3 and 4 of 8 are missing."""
import warnings

import h5py
import netCDF4
import numpy as np
import scipy.io
from astropy.io import fits

from cases import RANDOM, reads, refused, run

SLOTS = np.array([0, 1, 2, 5, 6, 7])
SECONDS = 45.0 * SLOTS
DATES = np.datetime64("2020-01-01T00:00:00") + 45 * SLOTS
FRAMES = RANDOM.normal(size=(6, 3, 4))
WHOLE = np.full((8, 3, 4), np.nan)
WHOLE[SLOTS] = FRAMES
BARE = dict(PixelSize=1.5, AxisOrder="tyx")


def gappy(path, dated=False, **given):
    year = {"Observation.Start.Year": 2020, "Observation.Start.Second": 37} if dated else {}
    reads(path, WHOLE, "Cube", dict(BARE, **given), ["2 missing"], Cadence=45.0, **year)


def times():
    for number, lists in enumerate([dict(time=DATES), dict(t=DATES.astype("M8[ns]")), dict(date=DATES.astype(str)),
                                    dict(mjd=58849 + SECONDS / 86400)]):
        np.savez_compressed(f"dated{number}.npz", v=FRAMES, **lists)
        gappy(f"dated{number}.npz", dated=True)
    np.savez("minutes.npz", v=FRAMES[::-1], time_min=SECONDS[::-1] / 60, exposure_time=RANDOM.random(6))
    gappy("minutes.npz")
    scipy.io.savemat("bare.mat", dict(v=FRAMES, t=SECONDS / 86400))
    gappy("bare.mat", Cadence=45)
    refused("bare.mat", "MissingCadence", "'t' has no unit", "Cube", BARE)
    np.savez("uneven.npz", v=FRAMES, time_s=[0, 45, 90, 150, 195, 262])
    refused("uneven.npz", "UnevenTimes", "no multiple", "Cube", dict(BARE, Cadence=45))

    with h5py.File("groups.h5", "w") as file:
        file["a/v"], file["a/time_s"] = FRAMES, 60.0 * np.arange(6)
        file["b/v"], file["b/T_REC"] = FRAMES, DATES.astype("S19")
    reads("groups.h5", FRAMES, "Cube", dict(BARE, Dataset="a/v"), Cadence=60.0)
    gappy("groups.h5", dated=True, Dataset="b/v")

    def netcdf(path, frames, values, unit):
        with netCDF4.Dataset(path, "w") as file:
            for name, length in zip(("time", "y", "x"), frames.shape):
                file.createDimension(name, length)
            file.createVariable("v", "f8", ("time", "y", "x"))[:] = frames
            file.createVariable("time", "i8", "time")[:] = values
            file["time"].units = unit

    netcdf("nano.nc", FRAMES, SECONDS * 1e9, "nanoseconds since 2020-01-01")
    gappy("nano.nc", dated=True)
    for letter, frame, date in zip("fedcba", FRAMES, DATES):
        netcdf(f"one-{letter}.nc", frame[None], [0], f"days since {date}")
    gappy("one-*.nc", dated=True)

    def with_extension(path, extension, **cards):
        image = fits.PrimaryHDU(FRAMES)
        image.header.update(cards)
        fits.HDUList([image, extension]).writeto(path)
        gappy(path)

    def table(name, *column, **more):
        return fits.BinTableHDU.from_columns([fits.Column(*column, **more)], name=name)

    with_extension("tab.fits", table("WCS-TAB", "WHEN", "6D", array=[SECONDS / 60]),
                   CTYPE3="UTC--TAB", CUNIT3="min", CDELT3=1.0, PS3_0="WCS-TAB", PS3_1="WHEN")
    with_extension("column.fits", table("FRAMES", "Time", "E", "ms", array=SECONDS * 1e3))
    with_extension("image.fits", fits.ImageHDU(SLOTS, name="FRAME"), CDELT3=45.0)


warnings.simplefilter("ignore")
run([times])
