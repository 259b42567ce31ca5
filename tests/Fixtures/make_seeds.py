"""Writes the small synthetic files in seeds/, which the fuzzing tests mutate. Run it in that folder."""
import gzip
import subprocess
from pathlib import Path

import h5py
import numpy as np
import scipy.io
from astropy.io import fits

maps = np.random.default_rng(1).normal(size=(2, 5, 40))
gaps = np.where(maps > 2, np.nan, maps).astype("f4")
header = fits.Header(dict(
    CDELT1=-0.12, CDELT2=0.12, CUNIT1="deg", CUNIT2="deg", CTYPE1="CRLN-ARC", CTYPE2="CRLT-ARC", CRPIX1=3.0, CRPIX2=2.0,
    CRVAL1=0.0, CRVAL2=0.0, PC1_2=0.0, BUNIT="min", MEAS1="long " * 20, MEAS2="it's", RSUN_REF=6.96e8))


def pack(name, values, *options):
    fits.writeto("plain", values, header, overwrite=True)
    Path(name).write_bytes(subprocess.check_output(["fpack", *options, "-S", "plain"]))
    Path("plain").unlink()


scaled = fits.ImageHDU((maps * 100).astype("i2"), header)
scaled.header.update(BSCALE=0.01, BZERO=1.0, BLANK=34)
fits.HDUList([fits.PrimaryHDU(), scaled]).writeto("scaled.fits", overwrite=True)
Path("gzipped.fits.gz").write_bytes(gzip.compress(Path("scaled.fits").read_bytes(), mtime=0))
cube = fits.Header(dict(ANNMIN01=0.54, ANNMAX01=0.78, PHSVEL01=3.4, FLTWID01=1.0, CDELT1=0.12, CDELT2=0.12))
fits.writeto("hmi.fits", maps.reshape(1, 4, 10, 10).astype("f4"), cube, overwrite=True)
pack("rice-float.fz", gaps, "-r", "-qz5", "8")
pack("rice-short.fz", (maps * 100).astype("i2"), "-r", "-t", "16,3,2")
pack("gzip1.fz", gaps, "-g1", "-q", "0")
pack("gzip2.fz", gaps, "-g2", "-q5", "8")

arrays = dict(tau=maps[:, :, :4], z=np.arange(-3, 0, dtype="i2"))
np.save("array.npy", np.asfortranarray(arrays["tau"]))
np.savez("stored.npz", **arrays)
np.savez_compressed("deflated.npz", **arrays)
scipy.io.savemat("stored.mat", dict(note="a", run=arrays))
scipy.io.savemat("deflated.mat", dict(run=arrays), do_compression=True)
with h5py.File("chunked.h5", "w") as file:
    file.create_dataset("run/tau", data=arrays["tau"], chunks=(1, 3, 4), compression="gzip").attrs["units"] = "s"

# A polytrope with the Sun's mass and radius, in cgs units.
radius, gravity = 6.9599e10, 2.74e4
below = np.geomspace(0.5e8, 30e8, 40)
r, density = radius + 1e8 - below, 2e-7 * (below / 1e8) ** 1.5
pressure = density * gravity * below / 2.5
np.savetxt("model.txt", np.c_[r / radius, np.sqrt(5 / 3 * pressure / density), density, pressure], "%.7e",
           header="r/R c rho p")
points = np.zeros((40, 10))
points[:, 0], points[:, 3], points[:, 4], points[:, 9] = r, pressure, density, 5 / 3
numbers = np.r_[1.989e33, radius, np.zeros(13), points.ravel()].reshape(-1, 5)
np.savetxt("model.fgong", numbers, "%16.9E", "", header="Polytrope\n\n\n\n 40 15 10 300", comments="")
