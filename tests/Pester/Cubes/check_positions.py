"""Prints how far, in a frame's pixels, tracked patches are from where astropy's coordinates put them."""
import sys
import warnings

import numpy as np
from astropy.io import fits
from astropy.wcs import WCS

warnings.simplefilter("ignore")
frame = fits.getheader("column.fits", 1)
for patch in sys.argv[1:]:
    columns, header = fits.getdata(f"column-{patch}.fits", header=True)
    rows = fits.getdata(f"row-{patch}.fits")
    y, x = np.indices(columns.shape[1:])
    longitude, latitude = np.radians(WCS(header).celestial.wcs_pix2world(x, y, 0))

    # Thompson (2006), equations 11 and 16.
    turn, tilt = longitude - np.radians(frame["CRLN_OBS"]), np.radians(frame["CRLT_OBS"])
    west = np.cos(latitude) * np.sin(turn)
    north = np.sin(latitude) * np.cos(tilt) - np.cos(latitude) * np.cos(turn) * np.sin(tilt)
    toward = np.sin(latitude) * np.sin(tilt) + np.cos(latitude) * np.cos(turn) * np.cos(tilt)
    ahead = frame["DSUN_OBS"] / frame["RSUN_REF"] - toward
    sky = np.degrees([np.arctan2(west, ahead), np.arctan2(north, np.hypot(west, ahead))])
    column, row = WCS(frame).wcs_world2pix(*sky, 0)
    print(np.hypot(columns[0] - column, rows[0] - row).max())
