namespace Sola.Forward;

/// <summary>The lags of a cross-covariance that a travel time is taken from. All times are in s.</summary>
/// <param name="Flat">The window is whole up to this far from its centre.</param>
/// <param name="End">It has faded to zero at this far.</param>
/// <param name="Centre">Null puts it on the wave packet of whichever spectrum is used.</param>
internal sealed record TimeWindow(double Flat, double End, double? Centre = null)
{
    public static TimeWindow OnArrival { get; } = new(Flat: 420, End: 720);

    public double At(double fromCentre) =>
        Math.Abs(fromCentre) <= Flat ? 1 : WaveFilter.Fade((Math.Abs(fromCentre) - Flat) / (End - Flat));
}
