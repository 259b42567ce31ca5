using Sola.Data;

namespace Sola.Inversion;

/// <summary>
/// Least squares with pixels left out. Its maps come from <see cref="MaskedLeastSquares"/>; where nothing is missing,
/// its weights are those of the multichannel method.
/// </summary>
internal sealed class LsqrMethod : LeastSquaresMethod
{
    public override InversionMethod Id => InversionMethod.Lsqr;

    public override string Caption(InversionSettings settings, IReadOnlyList<InversionSettings> shown) => "LSQR";
}
