"""FITS files as astropy, fpack and JSOC write them. astropy's reading is the right answer."""
import gzip
import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np
from astropy.io import fits
from astropy.wcs import WCS

from cases import BARE, HEIGHTS, KERNELS, MAPS, NAMES, NOISE, QUANTITIES, RANDOM, reads, refused, run

GRID = dict(CDELT1=1.5, CDELT2=1.5, CUNIT1="Mm", CUNIT2="Mm", BUNIT="s")
DEGREE = 696 * np.pi / 180


def image(path, data, **cards):
    unit = fits.PrimaryHDU(data)
    unit.header.update({key: value for key, value in {**GRID, **cards}.items() if value is not None})
    unit.writeto(path, output_verify="ignore")
    return path


def with_cards(path, cards):
    """A file with cards that astropy would refuse to write."""
    start = ["SIMPLE  =                    T", "BITPIX  =                  -64", "NAXIS   =                    3",
             *(f"NAXIS{axis}  = {length:20}" for axis, length in enumerate(MAPS.shape[::-1], 1))]
    header = "".join(card.ljust(80) for card in [*start, *cards, "END"]).encode("latin1")
    Path(path).write_bytes(header + b" " * (-len(header) % 2880) + MAPS.astype(">f8").tobytes().ljust(2880, b"\0"))
    return path


def fpack(source, path, *options):
    subprocess.run(["fpack", *options, "-O", path, source], check=True, stdout=subprocess.DEVNULL)
    return path


def as_astropy(path, gaps=None):
    values = fits.getdata(path)
    if gaps is not None:
        # Before 5.3, astropy turns the NaN of a quantised tile into a number.
        values[gaps] = np.nan
    # It scales short integers in single precision.
    with fits.open(path, do_not_scale_image_data=True) as units:
        scaled = any(unit.header.get("BSCALE", 1) != 1 for unit in units)
    reads(path, values, tolerance=2e-7 if scaled else 1e-15)


def samples():
    whole = np.round(MAPS * 30)
    for kind in "u1", "i1", "i2", "u2", "i4", "u4", "i8", "u8":
        data = (whole + 100 * (kind[0] == "u")).astype(kind)
        data[0, 0, :2] = np.iinfo(kind).min, np.iinfo(kind).max
        reads(image(f"{kind}.fits", data), data, PixelSize=1.5, MeasurementUnit="s")
    for kind in "f4", "f8":
        as_astropy(image(f"{kind}.fits", MAPS.astype(kind)))
        as_astropy(image(f"blank-{kind}.fits", whole.astype(kind), BLANK=int(whole[1, 2, 3])))
    for kind in "u1", "i2", "i4", "i8":
        data = (whole + 100).astype(kind)
        path = image(f"scaled-{kind}.fits", data, BSCALE=0.37, BZERO=-12.5, BLANK=int(data[1, 2, 3]))
        assert np.isnan(fits.getdata(path)[1, 2, 3])
        as_astropy(path)
    as_astropy(image("scaled-f4.fits", MAPS.astype("f4"), BSCALE=2.5, BZERO=1.0))

    table = fits.BinTableHDU.from_columns([fits.Column("a", "PJ()", array=[[1], [2, 3]])])
    first, second = (fits.ImageHDU(sign * MAPS, fits.Header(GRID), name) for sign, name in ((1, "GABOR"), (-1, "GB")))
    fits.HDUList([fits.PrimaryHDU(), table, first]).writeto("extension.fits")
    reads("extension.fits", MAPS, PixelSize=1.5)
    fits.HDUList([fits.PrimaryHDU(header=fits.Header(GRID)), fits.ImageHDU(MAPS)]).writeto("inherited.fits")
    reads("inherited.fits", MAPS, PixelSize=1.5)
    fits.HDUList([fits.PrimaryHDU(), first, second]).writeto("two.fits")
    refused("two.fits", "AmbiguousDataset", "-Dataset.*GABOR.*GB")
    reads("two.fits", -MAPS, given=dict(Dataset="gb"))
    reads("two.fits", MAPS, given=dict(Dataset="1"))

    content = Path("f8.fits").read_bytes()
    for name, written in (("f8.fits.gz", gzip.compress(content)), ("gzip-unmarked.fits", gzip.compress(content)),
                          ("members.gz", gzip.compress(content[:3000]) + gzip.compress(content[3000:])),
                          ("fits.npy", content), ("no-ending", content), ("unpadded.fits", content[:2880 + 8 * 189])):
        Path(name).write_bytes(written)
        reads(name, MAPS)


def tiles():
    smooth = RANDOM.normal(size=(3, 37, 45)).cumsum(axis=2)
    for kind in "u1", "i2", "u2", "i4":
        data = (smooth * 3 + 120).astype(kind)
        data[1, 5] = RANDOM.integers(np.iinfo(kind).min, np.iinfo(kind).max, 45)
        data[1, 6] = 7
        plain = image(f"tiles-{kind}.fits", data)
        for codec in "-r", "-g1", "-g2":
            for number, shape in enumerate(([], ["-w"], ["-t", "16,10,2"])):
                reads(fpack(plain, f"{kind}{codec}-{number}.fz", codec, *shape), data, PixelSize=1.5)

    data = (smooth * 30).astype("i2")
    plain = image("tiles-blank.fits", data, BSCALE=0.5, BZERO=3.0, BLANK=int(data[2, 3, 4]))
    for codec in "-r", "-g1", "-g2":
        reads(fpack(plain, f"blank{codec}.fz", codec), fits.getdata(plain))

    for kind in "f4", "f8":
        data = smooth.astype(kind)
        data[0, 3, 4:6], data[1, 2], data[2, 9], data[2, 4, 4] = np.nan, 2.5, np.nan, 0
        plain = image(f"tiles-{kind}.fits", data)
        for codec in "-r", "-g1", "-g2":
            # No dither, each of the two dithers with a seed, and a seed that makes the sequence wrap.
            for dither in "-q0", "-q77", "-qz77", "-q9999":
                as_astropy(fpack(plain, f"{kind}{codec}{dither}.fz", codec, dither, "16"), np.isnan(data))
        for codec in "-g1", "-g2":
            reads(fpack(plain, f"{kind}{codec}-lossless.fz", codec, "-q", "0"), data)
        for method in -1, 1, 2:
            path = f"astropy-{kind}{method}.fits"
            unit = fits.CompImageHDU(smooth.astype(kind), fits.Header(GRID), quantize_method=method, dither_seed=5)
            unit.writeto(path)
            as_astropy(path)

    # A tile longer than the dither's sequence.
    as_astropy(fpack(image("long.fits", RANDOM.normal(size=(1, 150, 160)).astype("f4")), "long.fz", "-w", "-q3", "4"))
    Path("unlabelled.fz").write_bytes(Path("f4-r-q0.fz").read_bytes().replace(b"ZQUANTIZ=", b"COMMENT  "))
    assert "ZQUANTIZ" not in fits.getheader("unlabelled.fz", 1, disable_image_compression=True)
    as_astropy("unlabelled.fz", np.isnan(data))
    Path("twice.fz.gz").write_bytes(gzip.compress(Path("f4-r-q77.fz").read_bytes()))
    as_astropy("twice.fz.gz", np.isnan(data))
    refused(fpack("tiles-i2.fits", "h.fz", "-h"), "UnsupportedFormat", "HCOMPRESS_1.*funpack")
    refused(fpack("tiles-u1.fits", "p.fz", "-p"), "UnsupportedFormat", "PLIO_1.*funpack")


def headers():
    odd = ["DATAMEAN=                  nan", "CROTA2  = 'nan '", "RSUN_REF= -nan", "CRVAL1  =                  nan",
           "SOURCE  = 'hmi.V_45s[2010.07.08_00:00&'", "CONTINUE':00_TAI]'", "HIERARCH ZONAL TRK = 1 / long keyword",
           "OPEN    = 'never closed", "lower   = 3", "NOVALUE =", "COMPLEX = (1.0, 2.0)", "TAB\t= \x01\xe9",
           "COMMENT CDELT1 = 99", "HISTORY BSCALE = 2", "", "BSCALE  = 'nan '"]
    grid = ["CDELT1  = 1.46D+03", "CDELT2  = 14.6d2 / km", "CUNIT1  = 'km      '", "CUNIT2  = 'km'"]
    names = ["MEAS1   = 'it''s a very &'", "CONTINUE'long/name'", "HIERARCH MEAS2 = 'b'", "MEAS3   = 'c' / the 'last'"]
    reads(with_cards("jsoc.fits", [*odd, *grid, *names, "BUNIT   = 'Mx/cm^2'"]), MAPS,
          PixelSize=1.46, MeasurementUnit="Mx/cm^2", Measurements=["it's a very long/name", "b", "c"])
    refused(with_cards("bare.fits", odd), "MissingPixelSize", "-PixelSize")
    reads("bare.fits", MAPS, given=BARE, PixelSize=1.5, Measurements=NAMES)
    reads("bare.fits", MAPS, given=dict(PixelSize=2), warns=["-Unit"])
    refused(with_cards("bscale.fits", [*grid, "BSCALE  = 'two'"]), "DamagedFile", "BSCALE")


def coordinates():
    for number, (unit, step, kind) in enumerate([("km", 1500, None), ("m", 1.5e6, None), ("cm", 1.5e8, None),
                                                 ("deg", 1.5 / DEGREE, "CRLN-CEA"), ("degree", 1.5 / DEGREE, None)]):
        path = image(f"pixel{number}.fits", MAPS, CDELT1=step, CDELT2=step, CUNIT1=unit, CUNIT2=unit, CTYPE1=kind)
        reads(path, MAPS, PixelSize=1.5)
    for number, (unit, kind) in enumerate([("arcsec", "HPLN-TAN"), ("deg", "HPLN-TAN"), ("deg", "RA---TAN"),
                                           ("furlong", None), (None, None)]):
        path = image(f"sky{number}.fits", MAPS, CUNIT1=unit, CUNIT2=unit, CTYPE1=kind)
        refused(path, "MissingPixelSize", "-PixelSize")
        reads(path, MAPS, given=dict(PixelSize=0.7), PixelSize=0.7)
    refused(image("oblong.fits", MAPS, CDELT2=1.6), "PixelNotSquare", "1.5 by 1.6")
    reads(image("minutes.fits", MAPS, BUNIT="min"), 60 * MAPS, MeasurementUnit="s")
    reads("minutes.fits", MAPS, given=dict(Unit="s"))

    # Whichever cards say that an axis falls, the pixels must end up in the order of astropy's coordinates.
    half_turn = dict(CROTA2=180.0, CTYPE1="CRLN-ARC", CTYPE2="CRLT-ARC", CUNIT1="deg", CUNIT2="deg", CRVAL1=90.0,
                     CDELT1=1.5 / DEGREE, CDELT2=1.5 / DEGREE)
    for number, cards in enumerate([dict(CDELT1=-1.5), dict(CDELT2=-1.5), dict(CDELT1=-1.5, CDELT2=-1.5),
                                    half_turn, dict(PC1_1=-1.0), dict(CD1_1=1.5, CD2_2=-1.5)]):
        path = image(f"mirrored{number}.fits", MAPS, **cards)
        (x0, y0), (x1, y1) = WCS(fits.getheader(path), naxis=2).wcs_pix2world([(0, 0), (1, 1)], 0)
        upright = MAPS[:, ::int(np.sign(y1 - y0)), ::int(np.sign(x1 - x0))]
        reads(path, upright, warns=["mirrored"], PixelSize=1.5)
        reads(path, upright, given=dict(PixelSize=2), warns=["mirrored"], PixelSize=2)
    reads(image("upside-down.fits", MAPS, CROTA2=180.0, CTYPE1="HPLN-TAN", CUNIT1="arcsec"), MAPS,
          given=dict(PixelSize=2), warns=["as it is stored"])
    refused(image("turned.fits", MAPS, CROTA2=30.0), "RotatedAxes", "30 degrees")

    given = dict(Height=HEIGHTS, Quantity=QUANTITIES, Name=NAMES)
    reads(image("k-falling.fits", KERNELS, CDELT1=-1.5, CRPIX1=3, CRPIX2=2), KERNELS[..., ::-1], "Kernel", given,
          ["mirrored"], **{"Box.CentreX": 6, "Box.CentreY": 1})
    reads(image("k-corner.fits", KERNELS, CRPIX1=1, CRVAL1=-3.0, CRPIX2=1, CRVAL2=-7.5, BUNIT="min"), 60 * KERNELS,
          "Kernel", given, **{"Box.CentreX": 2, "Box.CentreY": 5})
    refused(image("k-between.fits", KERNELS, CRPIX1=4.5), "BadCentre", "-Centre", "Kernel", given)
    refused(image("k-cgs.fits", KERNELS, BUNIT="s / (cm/s) / cm3"), "UnknownUnit", "-Unit", "Kernel", given)
    reads(image("n-minutes.fits", NOISE, BUNIT="min^2"), 3600 * NOISE, "Noise", MeasurementUnit="s")


def hmi():
    cube = RANDOM.normal(size=(11, 4, 256, 256)).astype("f4")
    cards = dict(CDELT1=0.12, CDELT2=0.12, CUNIT1="deg", CUNIT2="deg", CTYPE1="CRLN-ARC", CTYPE2="CRLT-ARC", BUNIT=None)
    for n in range(1, 12):
        cards.update({f"AnnMin{n:02}": 0.3 + 0.3 * n, f"AnnMax{n:02}": 0.5 + 0.3 * n,
                      f"PhsVel{n:02}": 2.4 + n, f"FltWid{n:02}": 1.0})
    names = [f"hmi{n:02}_{geometry}" for n in range(1, 12) for geometry in ("mn", "oi", "ew", "ns")]
    seconds = 60 * cube.astype(float).reshape(44, 256, 256)
    reads(image("GB.fits", cube, **cards), seconds, PixelSize=0.12 * DEGREE, MeasurementUnit="s", Measurements=names)
    reads("GB.fits", seconds[2::4], given=dict(Include="*_ew"), Measurements=names[2::4])
    fits.writeto("gabor.fits", cube)
    reads("gabor.fits", seconds[5:6], given=dict(Include="hmi02_oi"), warns=["HMI.*minutes"], PixelSize=0.12 * DEGREE)
    refused(image("four-axes.fits", cube[:2, :, :5, :6]), "WrongShape", "-AxisOrder")


def public():
    for path in sorted(Path(sys.argv[1]).glob("*.fits")):
        with fits.open(path) as units:
            units.verify("silentfix+ignore")
            values = next(unit.data for unit in units if unit.is_image and unit.data is not None)
            if path.name == "compressed_with_nan.fits":
                values[1, 1] = np.nan
            scaled = values.dtype == np.float32
            axes = ["measurement", "y", "x"][-values.ndim:]
            shape = (1,) * (3 - values.ndim) + values.shape
            reads(path, values.reshape(shape), given=dict(PixelSize=1, Unit="s", AxisOrder=axes), warns=None,
                  tolerance=2e-7 if scaled else 1e-15)
    dopplergram = next(Path(sys.argv[1]).glob("hmi.sharp*"))
    reads(dopplergram, fits.getdata(dopplergram)[None], PixelSize=fits.getval(dopplergram, "CDELT1", 1) * DEGREE,
          MeasurementUnit="cm/s")


warnings.simplefilter("ignore")
run([public] if sys.argv[1:] else [samples, tiles, headers, coordinates, hmi])
