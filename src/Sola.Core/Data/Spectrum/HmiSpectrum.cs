using System.Globalization;

namespace Sola.Forward;

/// <summary>
/// <see cref="RidgeLaws"/> fitted to the ridges that SDO/HMI observes: the ring-diagram fits of NASA/SDO and the HMI
/// team, as averaged by Hanson et al. (2024).
/// </summary>
internal static class HmiSpectrum
{
    /// <summary>Below this wavenumber the observed lines are widened by the tile's size, so only areas count.</summary>
    public const double WidthsFrom = 0.45;

    private const double HighestWavenumber = 2.5;

    // HmiSpectrumTests repeats the fit, and prints these when they differ.
    private const string Fitted = """
        0.0579 0.0356 0.0086 -0.0118 -0.0347 -0.0477 -0.0404 0.0426 0.0224 -0.0031 0.0121 0.018 -0.0046 -0.0211
        -0.0488 -0.0486 -0.0141 0.0126 0.807 0.388 -0.167 -0.541 0.098 0.185 -0.029 1.483 1.038 0.474 -0.074 -0.121
        -0.148 -0.215 -0.265 -0.007 0.284 0.515 4.836 2.063 -0.716 -1.321 -2.286 -2.946 -2.598 -1.95 -1.315 -0.589
        0.248 1.24 2.169 1.364 1.288 1.209 1.122 1.024 0.91 0.775 0.589 0.182 -0.137 -0.378 -0.605 -0.762 -0.963
        -1.119 -1.251 -1.398 -1.545 -1.676 -1.772 -1.873 -1.955 -2.039 -2.105 -2.153 -2.232 -2.334 -2.436 -2.594
        -2.741 -2.88 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0.0105 -0.0037
        0.0101 -0.039 0.042 0.392 -0.208 -0.727 0.421 -0.0022 -0.0095 0.015 0.065 -0.113 -0.144 -0.074 0.611 -0.657
        -0.0109 0.0095 -0.0039 -0.052 -0.234 0.13 0.355 0.045 -0.333 -0.0142 -0.0043 0.0134 -0.078 0.127 -0.184 0.337
        -0.3 0.12 -0.0068 0.0088 -0.0326 0.008 0.041 0.194 0.04 -0.018 0.461 0.0057 0.005 0.0106 0.061 0.09 0.175
        -0.182 0.057 0.42 0.0166 -0.0273 0.0154 0.065 -0.159 0.14 -0.27 0.297 -0.445 0.0342 -0.0246 0.0118 0.102
        -0.217 0.165 -0.426 0.397 -0.6 0.0389 -0.0331 0.0198 0.102 -0.217 0.165 -1.777 0.436 -0.641 0.0893 -0.0674
        0.0422 0.102 -0.217 0.165 -2.236 0.485 -0.69 0.0893 -0.0674 0.0422 0.102 -0.217 0.165 -2.236 0.485 -0.69
        0.0893 -0.0674 0.0422 0.102 -0.217 0.165 -2.236 0.485 -0.69
        """;

    public static double[] Coefficients { get; } =
        Array.ConvertAll(Fitted.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries), word =>
            double.Parse(word, CultureInfo.InvariantCulture)
        );

    public static WaveSpectrum Value { get; } =
        new(
            "HMI",
            RidgeLaws.Tabulate(Coefficients, HighestWavenumber, scale: 1, background: false),
            HighestWavenumber,
            WaveSpectrum.BandEnd
        );
}
