"""Writes one cube in many formats, and frames of the disc whose values are their own pixel coordinates."""
import h5py
import numpy as np
import scipy.io
from astropy.io import fits

t, y, x = np.indices((6, 4, 5))
cube = 100.0 * t + 10 * y + x
np.save("cube.npy", cube.astype("f4"))
np.savez_compressed("cube.npz", v=cube, other=cube + 1)
scipy.io.savemat("cube.mat", {"v": cube.transpose(2, 1, 0)})
with h5py.File("cube.h5", "w") as file:
    file.create_dataset("v", data=cube.transpose(1, 2, 0), chunks=(2, 2, 3), compression="gzip")
fits.PrimaryHDU(cube).writeto("cube.fits.gz")
for index, frame in enumerate(cube):
    np.savetxt(f"frame{index + 7}.txt", frame)

tracked = fits.CompImageHDU((2 * cube - 20).astype("i2"))
tracked.header.update(
    BSCALE=0.5, BZERO=10, BUNIT="m/s", CTYPE1="CRLN-ARC", CTYPE2="CRLT-ARC", CTYPE3="TIME", MapScale=0.12, Cadence=45.0,
    MapProj="Postel", Map_PA=0.0, LonHG=120.0, LatHG=0.0, LonCM=-37.5, Coverage=0.95)
tracked.writeto("jsoc.fits")

cards = dict(
    CTYPE1="HPLN-TAN", CTYPE2="HPLT-TAN", CUNIT1="arcsec", CUNIT2="arcsec", CRPIX1=97.3, CRPIX2=104.9, CRVAL1=21.0,
    CRVAL2=-13.0, CDELT1=10.5, CDELT2=10.5, CROTA2=171.3, DSUN_OBS=1.4708e11, RSUN_REF=696e6, CRLN_OBS=70.9,
    CRLT_OBS=-6.2, T_REC="2020.01.01_00:00:00.000_TAI", TELESCOP="SDO/HMI", CADENCE=45, OBS_VR=0, OBS_VW=0, OBS_VN=0)
rows, columns = np.indices((200, 196))
for name, values, tiles in (("column", columns, (196, 1)), ("row", rows, (50, 30))):
    try:
        image = fits.CompImageHDU(values.astype("i2"), tile_shape=tiles[::-1])
    except TypeError:
        image = fits.CompImageHDU(values.astype("i2"), tile_size=tiles)
    image.header.update(cards)
    image.writeto(f"{name}.fits")

# The same frame with a tile that cannot be unpacked, in the lowest row.
with fits.open("column.fits", disable_image_compression=True) as file:
    start = file[1].fileinfo()["datLoc"]
damaged = bytearray(open("column.fits", "rb").read())
damaged[start:start + 4] = (1).to_bytes(4, "big")
open("damaged.fits", "wb").write(damaged)
