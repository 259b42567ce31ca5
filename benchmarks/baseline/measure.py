"""Travel times from a Dopplergram cube as a careful NumPy user would measure them: the baseline and a second opinion.

The cube is filtered, correlated with its own annulus averages one frequency at a time, and reduced to the linear travel
times of Gizon & Birch (2004), with the cube's mean cross-covariance as the reference. Single precision, only the
frequencies that hold waves, every core busy. The cube is taken as periodic and clean, and the ridges as known.
"""
import argparse
import json
import time

import numpy as np
import scipy.fft
from astropy.io import fits
from baseline import for_each, shared
from scipy.interpolate import CubicSpline
from scipy.special import j0, j1

RIDGES, GEOMETRIES, BAND = 5, 3, (1.7e-3, 5.2e-3)


def read_ridges(path: str) -> list[CubicSpline]:
    """The angular frequency of each ridge against wavenumber, from rows of order, wavenumber and mHz."""
    order, k, millihertz = np.loadtxt(path, delimiter=",", skiprows=1, unpack=True)
    return [CubicSpline(k[order == n], 2e-3 * np.pi * millihertz[order == n]) for n in range(RIDGES + 1)]


def ridge_filter(ridge: int, frequencies: np.ndarray, omega: np.ndarray) -> np.ndarray:
    """[omega, k]: flat for 35 % of the way to the next ridge, and zero from half way."""
    offset, above = omega[:, None] - frequencies[ridge], frequencies[ridge + 1] - frequencies[ridge]
    below = frequencies[ridge] - frequencies[ridge - 1] if ridge else above
    return np.sin(np.pi / 2 * np.clip((0.5 - np.where(offset > 0, offset / above, -offset / below)) / 0.15, 0, 1)) ** 2


def difference_weight(reference: np.ndarray, omega: np.ndarray) -> np.ndarray:
    """W with tau+ - tau- = sum of W Im C over the frequencies, for fields that go as exp(-i omega t)."""
    lag = np.arange(0, 3 * 3600, 15.0)
    waves = np.exp(-1j * np.outer(lag, omega))
    slope = waves @ (-1j * omega * reference)
    arrival = lag[np.argmax(np.abs(waves @ reference) * (lag > 150))]
    window = np.sin(np.pi / 2 * np.clip((720 - np.abs(lag - arrival)) / 300, 0, 1)) ** 2
    return 2 * (window * slope.real) @ waves.imag / (window @ slope.real**2)


def measure(path: str, distances: list[float], ridges: list[CubicSpline]) -> np.ndarray:
    """Maps [ridge, distance, oi ew ns, y, x] in seconds."""
    cube, header = fits.getdata(path, header=True)
    hertz = np.fft.rfftfreq(len(cube), header["CDELT3"])
    band = (hertz > BAND[0]) & (hertz < BAND[1])
    omega = 2 * np.pi * hertz[band]
    spectrum = scipy.fft.fft2(scipy.fft.rfft(cube.astype(np.float32), axis=0, workers=-1)[band].conj(), workers=-1)
    ky, kx = np.meshgrid(*(2 * np.pi * np.fft.fftfreq(n, header["CDELT1"]) for n in cube.shape[1:]), indexing="ij")
    k = np.maximum(np.hypot(kx, ky), 1e-9)
    unique, index = np.unique(np.clip(k, 0.05, 1.6), return_inverse=True)
    index, frequencies = index.reshape(k.shape), np.array([ridge(unique) for ridge in ridges])
    rings = np.array([[j0(k * d), 2j * j1(k * d) * kx / k, 2j * j1(k * d) * ky / k] for d in distances], np.complex64)
    maps = shared((RIDGES, len(distances), GEOMETRIES, *k.shape), np.float32)
    for r in range(RIDGES):
        passed = ridge_filter(r, frequencies, omega) * ((unique > 0.05) & (unique < 1.6))
        filtered = spectrum * passed.astype(np.float32)[:, index]
        power = (np.abs(filtered) ** 2).reshape(len(omega), -1)
        references = power @ rings[:, 0].real.reshape(len(distances), -1).T
        centres = scipy.fft.ifft2(filtered, workers=-1).conj()
        weights = [difference_weight(c / k.size**2, omega).astype(np.float32) for c in references.T]

        def correlate(job: int) -> None:
            d, g = divmod(job, GEOMETRIES)
            for weight, plane, centre in zip(weights[d], filtered, centres):
                annulus = scipy.fft.ifft2(plane * rings[d, g], overwrite_x=True)
                annulus *= centre
                maps[r, d, g] += weight * annulus.imag

        for_each(len(distances) * GEOMETRIES, correlate)
    return maps


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cube", help="[t, y, x], with CDELT1 in Mm and CDELT3 in s")
    parser.add_argument("--single", action="store_true", help="only rewrite the cube in single precision")
    parser.add_argument("--ridges", help="a table of order, wavenumber (rad/Mm) and frequency (mHz)")
    parser.add_argument("--distances", nargs="+", type=float)
    parser.add_argument("--compare", metavar="MAPS", help="a file of maps to check against")
    parser.add_argument("--runs", type=int, default=1)
    arguments = parser.parse_args()
    if arguments.single:
        cube, header = fits.getdata(arguments.cube, header=True, memmap=False)
        fits.writeto(arguments.cube, cube.astype(np.float32), header, overwrite=True)
        return
    ridges, seconds = read_ridges(arguments.ridges), []
    for _ in range(arguments.runs):
        start = time.perf_counter()
        maps = measure(arguments.cube, arguments.distances, ridges)
        seconds.append(time.perf_counter() - start)
    theirs = fits.getdata(arguments.compare)
    alike = [np.corrcoef(a.ravel(), b.ravel())[0, 1] for a, b in zip(maps.reshape(theirs.shape), theirs)]
    print(json.dumps({"seconds": seconds, "correlation": np.median(alike),
                      "library": f"NumPy {np.__version__} and SciPy {scipy.__version__}"}))


if __name__ == "__main__":
    main()
