using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Sola.Tests.Support;

namespace Sola.Tests.Conventions;

/// <summary>The product's C#, parsed once. Paths are relative to src, with forward slashes.</summary>
internal static class SourceCode
{
    public static IReadOnlyList<SyntaxTree> Files { get; } = Read(Path.Combine(SharedData.RepositoryRoot, "src"));

    public static SyntaxTree Parse(string path, string text) =>
        CSharpSyntaxTree.ParseText(text, new(LanguageVersion.Latest, preprocessorSymbols: ["DEBUG"]), path);

    public static string Place(SyntaxNode node) =>
        $"{node.SyntaxTree.FilePath}:{node.GetLocation().GetLineSpan().StartLinePosition.Line + 1}";

    private static SyntaxTree[] Read(string folder) =>
        [
            .. from file in Directory.EnumerateFiles(folder, "*.cs", SearchOption.AllDirectories)
            let path = Path.GetRelativePath(folder, file).Replace('\\', '/')
            where path.Split('/')[1] is not ("bin" or "obj")
            orderby path
            select Parse(path, File.ReadAllText(file)),
        ];
}
