"""Applies saved inversions to travel times with NumPy, or writes seeded travel times for them.

The travel times are transformed once for all inversions, the weights' transforms skip their empty rows, and every
core is busy. Beyond its edges a map counts as its mean. No coverage is computed.
"""
import argparse
import json
import os
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import scipy.fft
from astropy.io import fits
from layout import write_travel_times


def write_seeded(path: str, names: list[str], pixel: float, size: int) -> None:
    maps = np.random.default_rng(1).standard_normal((len(names), size, size), np.float32) + 0.3
    write_travel_times(path, maps, pixel, names)


def difference(maps: np.ndarray, path: str) -> float:
    """The greatest difference from the maps in a file, over each map's own peak."""
    return float((np.abs(fits.getdata(path) - maps).max((1, 2)) / np.abs(maps).max((1, 2))).max())


def write(inversions: str, travel_times: str, size: int) -> None:
    header = fits.getheader(inversions)
    names = [header[f"MEAS{number + 1}"] for number in range(header["NAXIS3"])]
    write_seeded(travel_times, names, header["CDELT1"], size)


def apply(weights: np.ndarray, times: np.ndarray) -> np.ndarray:
    size, centre, cores = times.shape[-1], weights.shape[-1] // 2, len(os.sched_getaffinity(0))
    n = scipy.fft.next_fast_len(size + centre)
    means = times.mean((1, 2), dtype=float)

    def transform(plane: np.ndarray) -> np.ndarray:
        return scipy.fft.fft(scipy.fft.rfft(plane, n), n, axis=0, overwrite_x=True)

    def one_map(planes: np.ndarray) -> np.ndarray:
        planes, total = planes.astype(float), np.zeros_like(spectra[0])
        for plane, spectrum in zip(planes, spectra):
            term = transform(plane)
            term *= spectrum
            total += term
        anomaly = np.roll(scipy.fft.irfft2(total.conj(), (n, n)), (centre, centre), (0, 1))
        return anomaly[:size, :size] + planes.sum((1, 2)) @ means

    with ThreadPoolExecutor(cores) as pool:
        spectra = list(pool.map(lambda plane, mean: transform(plane.astype(float) - mean).conj(), times, means))
        return np.array(list(pool.map(one_map, weights)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("inversions")
    parser.add_argument("travel_times")
    parser.add_argument("--write", type=int, metavar="SIZE", help="write the travel times, this many pixels across")
    parser.add_argument("--compare", metavar="MAPS", help="a file of maps to check against")
    parser.add_argument("--runs", type=int, default=1)
    arguments = parser.parse_args()
    if arguments.write:
        write(arguments.inversions, arguments.travel_times, arguments.write)
        return
    seconds = []
    for _ in range(arguments.runs):
        start = time.perf_counter()
        maps = apply(fits.getdata(arguments.inversions), fits.getdata(arguments.travel_times))
        seconds.append(time.perf_counter() - start)
    print(json.dumps({"seconds": seconds, "difference": difference(maps, arguments.compare),
                      "library": f"NumPy {np.__version__} and SciPy {scipy.__version__}"}))


if __name__ == "__main__":
    main()
