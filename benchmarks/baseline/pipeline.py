"""Sets Sola's travel times beside those of JSOC's pipeline: `prepare CUBE FOLDER`, then `compare SOLA JSOC`."""
import sys

import numpy as np
from astropy.io import fits

CLEAR_OF_EDGES = np.s_[30:66, 30:66]


def prepare(cube: str, folder: str) -> None:
    """Writes the part that JSOC's code measured."""
    fits.writeto(f"{folder}/cube.fits", fits.getdata(cube)[:640, :96, :96])


def compare(ours: str, theirs: str) -> None:
    maps, header = fits.getdata(ours, header=True)
    print("measurement  correlation  JSOC's on Sola's (slope)  JSOC's over Sola's (rms)")
    for number, (sola, jsoc) in enumerate(zip(maps, fits.getdata(theirs).reshape(-1, 96, 96)), 1):
        covariance = np.cov(sola[CLEAR_OF_EDGES].ravel(), jsoc[CLEAR_OF_EDGES].ravel())
        slope, ratio = covariance[0, 1] / covariance[0, 0], np.sqrt(covariance[1, 1] / covariance[0, 0])
        print(f"{header[f'MEAS{number}']:12} {slope / ratio:11.2f} {slope:25.2f} {ratio:25.2f}")


if __name__ == "__main__":
    if sys.argv[1] == "prepare":
        prepare(sys.argv[2], sys.argv[3])
    else:
        compare(sys.argv[2], sys.argv[3])
