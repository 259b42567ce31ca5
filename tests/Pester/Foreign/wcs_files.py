"""FITS world coordinates. The right pixel and orientation come from astropy's positions of neighbouring pixels.

With "check" and pairs of files, it checks that each second file, an export of the first, has its values in the same
places on the Sun. With a number, it writes that many seeded headers.
"""
import sys
import warnings

import numpy as np
from astropy.io import fits
from astropy.wcs import WCS

from cases import MAPS, RANDOM, reads, refused, run

DEGREE = 696 * np.pi / 180
MIDDLE = (np.array(MAPS.shape[:0:-1]) + 1) / 2
PROJECTIONS = "ARC", "TAN", "SIN", "STG", "ZEA", "AZP", "CAR", "CEA", "MER", "CYP", "SFL", "PAR", "MOL", "AIT"
POSTEL = dict(CTYPE1="CRLN-ARC", CTYPE2="CRLT-ARC", CUNIT1="deg", CUNIT2="deg", CRPIX1=5.0, CRPIX2=4.0, CRVAL1=120.0,
              CRVAL2=24.0, CDELT1=0.12, CDELT2=0.12)


def pick(*choices):
    return choices[RANDOM.integers(len(choices))]


def image(path, cards, data=MAPS):
    fits.writeto(path, data, fits.Header({key: value for key, value in {"BUNIT": "s", **cards}.items()
                                          if value is not None}))
    return path


def places(header, pixels):
    """Unit vectors to pixels that are counted from 1."""
    wcs = WCS(header, naxis=2)
    world = np.radians(wcs.wcs_pix2world(pixels, 1))
    lon, lat = world[:, wcs.wcs.lng], world[:, wcs.wcs.lat]
    return np.c_[np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]


def jacobian(cards):
    """Mm west and north for a step along each pixel axis, at the middle of the map."""
    here, *near = places(fits.Header(cards), MIDDLE + [(0, 0), (0.1, 0), (-0.1, 0), (0, 0.1), (0, -0.1)])
    west = np.cross([0, 0, 1], here) / np.hypot(*here[:2])
    return np.array([west, np.cross(here, west)]) @ np.transpose([near[0] - near[1], near[2] - near[3]]) * 696 / 0.2


def turn(matrix):
    return np.degrees(max(np.arctan2(abs(matrix[1, 0]), abs(matrix[0, 0])),
                          np.arctan2(abs(matrix[0, 1]), abs(matrix[1, 1]))))


def spelled(matrix):
    """Cards for a matrix in one of the notations."""
    scale = pick((1.0, 1.0), (0.12, -0.3))
    stem, entries, cards = pick(("CD", matrix, {}), ("PC", matrix, {}),
                                ("PC", matrix / np.c_[list(scale)], dict(CDELT1=scale[0], CDELT2=scale[1])))
    name = pick("{}{}_{}", "{}{}_{}", "{}{:03}{:03}")
    return {**cards, **{name.format(stem, i + 1, j + 1): entries[i, j] for i in range(2) for j in range(2)}}


def seeded_header():
    lon, lat = pick((1, 2), (1, 2), (2, 1))
    code, system = pick(*PROJECTIONS), pick("CR", "HG")
    cards = {f"CTYPE{lon}": f"{system}LN-{code}", f"CTYPE{lat}": f"{system}LT-{code}",
             f"CRVAL{lon}": RANDOM.uniform(0, 360), f"CRVAL{lat}": pick(0.0, RANDOM.uniform(-70, 70))}
    cards.update(pick({}, dict(CUNIT1="deg", CUNIT2="deg")))
    cards.update(pick({}, {}, dict(LONPOLE=pick(0.0, 90.0, 180.0, 179.8, RANDOM.uniform(-180, 180))),
                      dict(LATPOLE=-90.0), {f"PV{lon}_3": pick(0.0, 150.0)}))
    cards.update(dict(AZP={f"PV{lat}_1": pick(2.0, -215.0)}, CEA={f"PV{lat}_1": pick(1.0, 0.6)},
                      CYP={f"PV{lat}_1": 1.5, f"PV{lat}_2": 0.8}).get(code, {}))
    plane = pick(np.zeros(2), RANDOM.uniform(-25, 25, 2), RANDOM.uniform(-40, 40) * np.eye(2)[pick(0, 1)])

    def placed(matrix):
        return dict(zip(("CRPIX1", "CRPIX2"), MIDDLE - np.linalg.solve(matrix, plane)))

    matrix = np.diag([pick(0.12, 0.12, -0.12), pick(0.12, 0.12, -0.12)])
    steps = dict(CDELT1=matrix[0, 0], CDELT2=matrix[1, 1])
    if RANDOM.random() < 0.5:
        return {**cards, **steps, **placed(matrix), f"CROTA{lat}": pick(0.0, 0.0, 0.3, 90.0, 180.0, -90.0, 30.0)}

    # Square and upright on the Sun, but for mirroring and transposing, whatever the projection does there.
    wanted = pick(1.5, -1.5) * np.diag([1, pick(1, -1)]) @ pick(np.eye(2), np.eye(2)[::-1])
    matrix = matrix @ np.linalg.solve(jacobian({**cards, **steps, **placed(matrix)}), wanted)
    return {**cards, **spelled(matrix), **placed(matrix)}


def as_astropy(path, cards):
    matrix, values = jacobian(cards), MAPS
    if turn(matrix[:, ::-1]) < 0.5:
        matrix, values = matrix[:, ::-1], values.transpose(0, 2, 1)
    across, up = np.hypot(*matrix)
    if turn(matrix) > 0.5:
        refused(path, "RotatedAxes", f"turned by {turn(matrix):.3g} ")
    elif abs(across / up - 1) > 2e-3:
        refused(path, "PixelNotSquare", f"{str(across)[:4]}.* by {str(up)[:4]}")
    else:
        # Sola ignores a projection's stretch of under a thousandth.
        flat = np.hypot(*WCS(fits.Header(cards)).pixel_scale_matrix) * DEGREE
        is_slight = 1e-7 < np.abs(np.sort(flat) / np.sort([across, up]) - 1).max() < 1e-3
        reads(path, values[:, ::int(np.sign(matrix[1, 1])), ::int(np.sign(matrix[0, 0]))], warns=None,
              tolerance=1e-3 if is_slight else 1e-6, PixelSize=across)


def seeded():
    for number in range(int(sys.argv[1]) if sys.argv[1:] else 200):
        while True:
            try:
                cards = seeded_header()
                if np.isfinite(jacobian(cards)).all():
                    break
            except ValueError:
                pass  # No pole suits these cards.
        as_astropy(image(f"seeded{number}.fits", cards), cards)


def spellings():
    """What astropy does not read: the cards of solar software, and axes in lengths."""
    size = dict(PixelSize=0.12 * DEGREE)
    flat = dict(CDELT1=1.5, CDELT2=1.5, CUNIT1="Mm", CUNIT2="Mm")
    for number, cards in enumerate([dict(POSTEL, MAP_PA=30.0), dict(POSTEL, MAPPA=-30.0, CROTA2=0.0),
                                    dict(POSTEL, MAP_PA=30.0, PC1_1=1.0), dict(POSTEL, MAP_PA=30.0, CROTA2=30.0),
                                    dict(POSTEL, LONPOLE=150.0), dict(flat, CROTA=30.0), dict(flat, CROTA1=30.0),
                                    dict(MAPSCALE=0.12, MAP_PA=30.0)]):
        refused(image(f"turned{number}.fits", cards), "RotatedAxes", "30 degrees")
        reads(f"turned{number}.fits", MAPS, given=dict(PixelSize=2), warns=["turned by 30"])
    reads(image("upside-down.fits", dict(POSTEL, MAP_PA=180.0)), MAPS[:, ::-1, ::-1], warns=["mirrored"])
    reads(image("twice.fits", dict(POSTEL, MAP_PA=180.0, PC1_1=-1.0, PC2_2=-1.0)), MAPS[:, ::-1, ::-1], warns=["mirr"])

    first = dict(POSTEL, CTYPE1="CRLT-ARC", CTYPE2="CRLN-ARC", CRVAL1=24.0, CRVAL2=120.0)
    reads(image("latitude-first.fits", first), MAPS.transpose(0, 2, 1), warns=["transposed"], **size)
    reads("latitude-first.fits", MAPS.transpose(0, 2, 1), given=dict(AxisOrder="mxy"))
    reads("latitude-first.fits", MAPS, given=dict(AxisOrder="myx"), warns=["not transposed"])
    reads(image("y-first.fits", dict(flat, CTYPE1="Y", CTYPE2="X", CDELT2=-1.5)), MAPS.transpose(0, 2, 1)[..., ::-1],
          warns=["transposed", "x falls"], PixelSize=1.5)
    later = {key[:-1] + str(int(key[-1]) + 1): value for key, value in POSTEL.items()}
    reads(image("measurement-first.fits", later, MAPS.transpose(1, 2, 0)), MAPS, **size)

    for unit, factor in ("arcsec", 3600), ("rad", np.pi / 180):
        scaled = {key: POSTEL[key] * factor for key in ("CDELT1", "CDELT2", "CRVAL1", "CRVAL2")}
        reads(image(f"{unit}.fits", dict(POSTEL, CUNIT1=unit, CUNIT2=unit, **scaled)), MAPS, **size)
    reads(image("pc-only.fits", dict(POSTEL, CDELT1=None, CDELT2=None, PC1_1=0.12, PC2_2=0.12)), MAPS, **size)
    reads(image("pole.fits", dict(POSTEL, CRVAL2=-90.0)), MAPS, **size)
    refused(image("linear.fits", dict(POSTEL, CTYPE1="CRLN", CTYPE2="CRLT", CRVAL2=50.0)), "PixelNotSquare", "0.9369")
    conic = dict(POSTEL, CTYPE1="CRLN-COE", CTYPE2="CRLT-COE")
    reads(image("conic.fits", conic), MAPS, warns=["CRLT-COE"], **size)
    refused(image("far-conic.fits", dict(conic, CRPIX1=300.0)), "UnknownProjection", "CRLT-COE.*-PixelSize")
    wide = dict(POSTEL, CTYPE1="CRLN-CEA", CTYPE2="CRLT-CEA", CRVAL2=0.0, CDELT1=12.0, CDELT2=12.0)
    reads(image("wide.fits", wide), MAPS, warns=["changes the pixel's size by 29 %"])

    reads(image("jsoc.fits", dict(MAPSCALE=0.12, MAPPROJ="Postel", LONHG=120.0, LATHG=24.0)), MAPS, **size)
    reads(image("binned.fits", dict(POSTEL, MAPSCALE=0.06)), MAPS, warns=["MapScale"], **size)
    copied = dict(POSTEL, CDELT1=0.06, CDELT2=0.06, CRPIX1=256.5, CRPIX2=256.5, MAPSCALE=0.12, ANNMIN01=0.54,
                  BUNIT=None)
    cube = RANDOM.normal(size=(1, 4, 256, 256))
    reads(image("hmi-0.9.1.fits", copied, cube), 60 * cube[0], **size)


def extensions():
    grid = dict(CDELT1=1.5, CDELT2=1.5, CUNIT1="Mm", CUNIT2="Mm")

    def write(path, primary, *units):
        fits.HDUList([primary, *(fits.ImageHDU(sign * MAPS, fits.Header(cards), name)
                                 for sign, name, cards in units)]).writeto(path)

    for number, data in enumerate([None, MAPS]):
        write(path := f"inherit{number}.fits", fits.PrimaryHDU(data, fits.Header(dict(grid, BUNIT="min"))),
              (1, "NO", dict(grid, INHERIT=False)), (2, "YES", dict(INHERIT=True)), (3, "SILENT", {}),
              (4, "OWN", dict(INHERIT=True, BUNIT="s")))
        reads(path, MAPS, given=dict(Dataset="NO"), warns=["-Unit"])
        reads(path, 120 * MAPS, given=dict(Dataset="YES"), PixelSize=1.5)
        refused(path, "MissingPixelSize", "-PixelSize", given=dict(Dataset="SILENT"))
        reads(path, 4 * MAPS, given=dict(Dataset="OWN"), PixelSize=1.5)
    write("two-sci.fits", fits.PrimaryHDU(), *((version, "SCI", dict(grid, BUNIT="s", EXTVER=version))
                                               for version in (5, 7)))
    for given in {}, dict(Dataset="sci"):
        refused("two-sci.fits", "AmbiguousDataset", r"1 \(SCI\).*2 \(SCI\)", given=given)
    for name in "2", "SCI,7":
        reads("two-sci.fits", 7 * MAPS, given=dict(Dataset=name))
    table = fits.BinTableHDU.from_columns([fits.Column("tau", "D", array=[1.0])], name="TIMES")
    table.writeto("table.fits")
    refused("table.fits", "UnsupportedFormat", "'TIMES', a table")


def check(paths):
    for pair in zip(paths[::2], paths[1::2]):
        found = []
        for path in pair:
            values, header = fits.getdata(path, header=True)
            rows, columns = np.unravel_index(np.argsort(values[0], axis=None), values[0].shape)
            found.append(places(header, np.c_[columns, rows] + 1))
        assert header["CTYPE1"][2:4] == "LN" and np.abs(found[0] - found[1]).max() < 1e-11, pair
    print(len(paths) // 2)


warnings.simplefilter("ignore")
if sys.argv[1:2] == ["check"]:
    check(sys.argv[2:])
else:
    run([seeded, spellings, extensions])
