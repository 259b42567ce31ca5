"""Tracks a Postel patch through Rice-compressed frames with astropy and SciPy, one process on each core.

    track.py FOLDER --write COUNT              makes frames like HMI's
    track.py FOLDER --compare CUBE --runs N    tracks the patch of Sola's cube, and prints the times as JSON
"""
import argparse
import datetime
import json
import multiprocessing
import os
import pathlib
import time

import astropy
import numpy as np
import scipy
from astropy.io import fits
from astropy.utils import minversion
from scipy.ndimage import gaussian_filter, map_coordinates

SIDE, CADENCE, RADIUS, CARRINGTON = 4096, 45, 696e6, 2.86532908e-6
HAS_SECTIONS = minversion(astropy, "5.3")  # from then on, only the tiles that are asked for are unpacked
WAVES = 150  # rms of the painted waves, in m/s


def write_frames(folder: pathlib.Path, count: int) -> None:
    """One image under changing headers: waves, and noise that makes it compress about as HMI's does."""
    y, x = np.ogrid[:SIDE, :SIDE]
    image = 600 * np.sin(x / 17) * np.cos(y / 23 + x / 90) + np.random.default_rng(1).normal(0, 100, (SIDE, SIDE))
    frame = fits.CompImageHDU(np.where(np.hypot(x - 2042, y - 2049) < 1950, image, -32768).astype(np.int16))
    frame.header.update(
        BSCALE=0.5, BZERO=0, BLANK=-32768, BUNIT="m/s", TELESCOP="SDO/HMI", CTYPE1="HPLN-TAN", CTYPE2="HPLT-TAN",
        CRPIX1=2043.2, CRPIX2=2049.8, CDELT1=0.504, CDELT2=0.504, CROTA2=179.93, DSUN_OBS=1.4708e11, CRLT_OBS=-2.9,
        OBS_VR=2270.0, OBS_VW=29555.0, OBS_VN=-5446.0, CADENCE=CADENCE, CRLN_OBS=70.123456, T_REC="t" * 23)
    frame.writeto(folder / "model")
    model = (folder / "model").read_bytes()
    for index in range(count):
        stamp = datetime.datetime(2020, 1, 1) + datetime.timedelta(seconds=index * CADENCE)
        cards = model[:11520].replace(b"t" * 23, f"{stamp:%Y.%m.%d_%H:%M:%S}_TAI".encode())
        cards = cards.replace(b"70.123456", f"{70.9 - 13.2 * index * CADENCE / 86400:.6f}".encode())
        (folder / f"frame{index:04}.fits").write_bytes(cards + model[11520:])


def spin(sine: np.ndarray) -> np.ndarray:
    return CARRINGTON - 1e-6 * (0.02893 + 0.3441 * sine**2 + 0.5037 * sine**4)


def remap(job: tuple[pathlib.Path, float, float, int, float]) -> np.ndarray:
    """One frame of the cube. The centre's longitude and latitude and the pixel are in radians."""
    path, longitude, latitude, size, step = job
    y, x = (np.indices((size, size)) - size // 2) * step
    arc = np.hypot(x, y)
    x, y, z = x * np.sinc(arc / np.pi), y * np.sinc(arc / np.pi), np.cos(arc)
    sine, z = y * np.cos(latitude) + z * np.sin(latitude), z * np.cos(latitude) - y * np.sin(latitude)
    with fits.open(path, do_not_scale_image_data=True) as file:
        cards = file[1].header
        turn, tilt, roll = longitude - np.radians(cards["CRLN_OBS"]), *np.radians([cards["CRLT_OBS"], cards["CROTA2"]])
        x, z = x * np.cos(turn) + z * np.sin(turn), z * np.cos(turn) - x * np.sin(turn)
        y, z = sine * np.cos(tilt) - z * np.sin(tilt), z * np.cos(tilt) + sine * np.sin(tilt)
        distance, scale = cards["DSUN_OBS"] / RADIUS, np.radians(cards["CDELT1"] / 3600)
        columns = cards["CRPIX1"] - 1 + (x * np.cos(roll) + y * np.sin(roll)) / (distance - z) / scale
        rows = cards["CRPIX2"] - 1 + (y * np.cos(roll) - x * np.sin(roll)) / (distance - z) / scale
        left, bottom = int(columns.min()) - 16, int(rows.min()) - 16

        pixels = file[1].section if HAS_SECTIONS else file[1].data
        part = pixels[bottom:int(rows.max()) + 17, left:int(columns.max()) + 17].astype(np.float32)
    part = gaussian_filter(part, np.sqrt((step / scale / (distance - 1)) ** 2 - 1) / 2)
    values = 0.5 * map_coordinates(part, [rows - bottom, columns - left], order=3)
    motion = cards["OBS_VR"] * (distance - z) - cards["OBS_VW"] * x - cards["OBS_VN"] * y
    motion += spin(sine) * RADIUS * distance * np.cos(tilt) * x
    return (values - motion / np.sqrt(x**2 + y**2 + (distance - z) ** 2)).astype(np.float32)


def compare(folder: pathlib.Path, cube: str, runs: int) -> None:
    expected, cards = fits.getdata(cube, header=True)
    longitude, latitude, step = np.radians([cards["CRVAL1"], cards["CRVAL2"], cards["CDELT1"]])
    paths = sorted(folder.glob("frame*.fits"))
    drift = (spin(np.sin(latitude)) - CARRINGTON) * CADENCE * (np.arange(len(paths)) - (len(paths) - 1) / 2)
    jobs = [(path, longitude + shift, latitude, cards["NAXIS1"], step) for path, shift in zip(paths, drift)]
    seconds = []
    with multiprocessing.Pool(os.cpu_count()) as pool:
        for _ in range(runs):
            start = time.perf_counter()
            found = np.array(pool.map(remap, jobs, chunksize=1))
            seconds.append(time.perf_counter() - start)
    difference = np.sqrt(np.mean((found - expected) ** 2)) / WAVES
    library = f"astropy {astropy.__version__}, SciPy {scipy.__version__}"
    print(json.dumps({"seconds": seconds, "difference": float(difference), "library": library}))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=pathlib.Path)
    parser.add_argument("--write", type=int)
    parser.add_argument("--compare")
    parser.add_argument("--runs", type=int, default=1)
    arguments = parser.parse_args()
    if arguments.write:
        write_frames(arguments.folder, arguments.write)
    else:
        compare(arguments.folder, arguments.compare, arguments.runs)


if __name__ == "__main__":
    main()
