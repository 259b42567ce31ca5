"""Sets Sola's travel times beside those of JSOC's pipeline: `crop CUBE OUT`, then `compare SOLA JSOC`."""
import sys

import numpy as np
from astropy.io import fits

CLEAR_OF_EDGES = np.s_[30:66, 30:66]


def compare(ours: str, theirs: str) -> None:
    maps, header = fits.getdata(ours, header=True)
    print("measurement  correlation  JSOC's on Sola's (slope)  JSOC's over Sola's (rms)")
    for number, (sola, jsoc) in enumerate(zip(maps, fits.getdata(theirs).reshape(-1, 96, 96)), 1):
        covariance = np.cov(sola[CLEAR_OF_EDGES].ravel(), jsoc[CLEAR_OF_EDGES].ravel())
        slope, ratio = covariance[0, 1] / covariance[0, 0], np.sqrt(covariance[1, 1] / covariance[0, 0])
        print(f"{header[f'MEAS{number}']:12} {slope / ratio:11.2f} {slope:25.2f} {ratio:25.2f}")


if __name__ == "__main__":
    if sys.argv[1] == "crop":
        fits.writeto(sys.argv[3], fits.getdata(sys.argv[2])[:640, :96, :96])
    else:
        compare(sys.argv[2], sys.argv[3])
