namespace Sola.Formats.Text;

/// <summary>The text that a clone or a failed download leaves where the data should be.</summary>
internal static class StandIns
{
    public static void Refuse(string text, string path)
    {
        string start = text[..Math.Min(256, text.Length)].TrimStart();
        bool Starts(params string[] beginnings) =>
            beginnings.Any(beginning => start.StartsWith(beginning, StringComparison.OrdinalIgnoreCase));
        bool isAnnexed =
            !start.Contains(' ', StringComparison.Ordinal)
            && start.Contains("/annex/objects/", StringComparison.Ordinal);
        string? what =
            Starts("version https://git-lfs") ? "a Git LFS pointer, and not the data. Fetch them with git lfs pull"
            : isAnnexed ? "a git-annex pointer, and not the data. Fetch them with git annex get"
            : Starts("<!doctype", "<html", "<head", "<?xml")
                ? "a web page or XML, as a failed download leaves. Download it again"
            : start.StartsWith('{') && start[1..].TrimStart().StartsWith('"')
                ? "JSON, which Sola does not read. Save the numbers as CSV"
            : null;
        if (what is not null)
        {
            throw SolaException.BadData("UnknownFormat", $"'{path}' is {what}.");
        }
    }
}
