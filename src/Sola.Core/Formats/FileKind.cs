using Sola.Formats.Fits;
using Sola.Formats.Layout;

namespace Sola.Formats;

/// <summary>A value of SOLATYPE, what it holds in words, and the cmdlet that reads it.</summary>
internal sealed record FileKind(string Type, string Content, string Reader)
{
    /// <summary>The newest SOLAVERS that this release reads.</summary>
    public const int Version = 3;

    public static readonly FileKind Kernel = new("KERNEL", "kernels", "Get-SolaKernel");
    public static readonly FileKind Noise = new("NOISE", "noise", "Get-SolaNoise");
    public static readonly FileKind TravelTime = new("TRAVELTIME", "travel times", "Get-SolaTravelTime");
    public static readonly FileKind Cube = new("CUBE", "cubes", "Get-SolaCube");
    public static readonly FileKind Target = new("TARGET", "targets", "Import-SolaData");
    public static readonly FileKind Inversion = new("INVERSION", "inversions", "Import-SolaData");
    public static readonly FileKind LCurve = new("LCURVE", "L-curve points", "Import-SolaData");
    public static readonly FileKind AveragingKernel = new("AVGKERNEL", "averaging kernels", "Import-SolaData");
    public static readonly FileKind Map = new("MAP", "maps", "Import-SolaData");

    /// <summary>No kind of file, but a purpose that one is read for.</summary>
    public static readonly FileKind Heights = new("", "heights", "");

    /// <summary>Null for a foreign header.</summary>
    public static FileKind? Of(Header header, string owner)
    {
        if (header.Stated("SOLATYPE") is not string type)
        {
            return null;
        }

        if (header.Has("SOLAVERS") && header.Integer("SOLAVERS") is not (>= 1 and <= Version))
        {
            throw SolaException.BadData(
                "NewerVersion",
                $"{owner} has format version {FileErrors.Excerpt(header.Text("SOLAVERS")!)} (SOLAVERS), and this Sola "
                    + $"reads up to version {Version}. Install a newer Sola."
            );
        }

        return SavedObjects.Kinds.FirstOrDefault(kind => kind.Type.Equals(type, StringComparison.OrdinalIgnoreCase))
            ?? throw SolaException.BadData(
                "WrongKind",
                $"{owner} has SOLATYPE '{FileErrors.Excerpt(type)}', which this Sola does not know. "
                    + $"Correct the card, or install a newer Sola."
            );
    }

    /// <summary>Refuses a header of another kind. Returns whether it is in Sola's own layout.</summary>
    public bool Expect(Header header, string owner) =>
        Of(header, owner) is FileKind found
        && (
            found == this
                ? true
                : throw SolaException.BadData(
                    "WrongKind",
                    $"{owner} holds {found.Content}, not {Content}. Read it with {found.Reader}."
                )
        );
}
