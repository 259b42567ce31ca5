using Sola.Data;

namespace Sola.Inversion;

/// <summary>The one list of methods.</summary>
internal static class Methods
{
    public static IReadOnlyList<Method> All { get; } =
    [
        new FourierMethod(),
        new RealSpaceMethod(),
        new LeastSquaresMethod(),
        new ClassicalMethod(),
        new SeparableMethod(),
        new LsqrMethod(),
    ];

    public static Method Of(InversionMethod id) =>
        All.FirstOrDefault(method => method.Id == id)
        ?? throw SolaException.Argument("BadMethod", $"There is no -Method {id}. Give one of: {Names(_ => true)}.");

    /// <summary>Refuses a method that has a cmdlet of its own.</summary>
    public static void CheckTakesTargets(InversionSettings? settings)
    {
        if (settings is not null && !Of(settings.Method).TakesTargets)
        {
            throw SolaException.Argument(
                "BadMethod",
                $"-Method {settings.Method} is not a SOLA method. Give one of {Names(method => method.TakesTargets)}; "
                    + $"least squares has Invoke-SolaRlsInversion."
            );
        }
    }

    private static string Names(Func<Method, bool> wanted) =>
        string.Join(", ", All.Where(wanted).Select(method => method.Id));
}
