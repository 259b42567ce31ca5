using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Sola.Tests.Conventions;

/// <summary>A layer is a folder of Core. Namespaces cannot tell, since a public type keeps its own.</summary>
public sealed class LayerTests
{
    /// <summary>Each layer may use those named here, and whatever they may use.</summary>
    private static readonly Dictionary<string, string[]> RestsOn = new()
    {
        ["Runtime"] = [],
        ["Numerics"] = ["Runtime"],
        ["Data"] = ["Numerics"],
        ["Spectral"] = ["Data"],
        ["Seismology"] = ["Data"],
        ["Forward"] = ["Spectral", "Seismology"],
        ["Observed"] = ["Forward"],
        ["Inversion"] = ["Spectral"],
        ["Formats"] = ["Seismology"],
        ["Cluster"] = ["Formats", "Inversion", "Observed"],
    };

    private static SyntaxTree[] Core =>
        [.. SourceCode.Files.Where(file => file.FilePath.StartsWith("Sola.Core/", StringComparison.Ordinal))];

    [Fact]
    public void Every_file_of_Core_is_in_a_layer() =>
        Assert.Equal(RestsOn.Keys.Order(), Core.Select(LayerOf).Distinct().Order());

    [Fact]
    public void No_layer_uses_one_that_it_must_not()
    {
        string[] faults = Faults(Core);
        Assert.True(faults.Length == 0, string.Join('\n', faults));
    }

    [Theory]
    [InlineData("class User { Solver? solver; }", 1)]
    [InlineData("class User { int size = Solver.Size; }", 1)]
    [InlineData("class User { int size = 3.Twice(); }", 1)]
    [InlineData("partial class Shared;", 1)]
    [InlineData("class User { int Solver => 1; int Size => Solver; Grid? grid; }", 0)]
    public void A_use_is_told_from_a_namesake(string code, int faults) =>
        Assert.Equal(
            faults,
            Faults([
                SourceCode.Parse("Sola.Core/Data/User.cs", code),
                SourceCode.Parse("Sola.Core/Numerics/Grid.cs", "class Grid;"),
                SourceCode.Parse(
                    "Sola.Core/Inversion/Solver.cs",
                    "class Solver { public const int Size = 1; } partial class Shared;"
                        + "static class More { public static int Twice(this int x) => 2 * x; }"
                ),
            ]).Length
        );

    private static string LayerOf(SyntaxTree file) => file.FilePath.Split('/')[1];

    private static bool MayUse(string user, string used) =>
        user == used || RestsOn.GetValueOrDefault(user, []).Any(below => MayUse(below, used));

    private static string[] Faults(SyntaxTree[] files)
    {
        var compilation = CSharpCompilation.Create(
            "Layers",
            [.. files, SourceCode.Parse("Sola.Core/Runtime/Usings.cs", Usings)],
            Directory
                .GetFiles(Path.GetDirectoryName(typeof(object).Assembly.Location)!, "System.*.dll")
                .Where(library => !library.Contains(".Native.", StringComparison.Ordinal))
                .Select(library => MetadataReference.CreateFromFile(library)),
            new(OutputKind.DynamicallyLinkedLibrary, allowUnsafe: true)
        );

        // Binding is slow, so it is left for the few names that a forbidden layer declares.
        ILookup<string?, string> declaredIn = files
            .SelectMany(file => file.GetRoot().DescendantNodes())
            .ToLookup(DeclaredName, node => LayerOf(node.SyntaxTree));
        return
        [
            .. from file in files
            let layer = LayerOf(file)
            let model = compilation.GetSemanticModel(file)
            from node in file.GetRoot().DescendantNodes()
            let name = (node as SimpleNameSyntax)?.Identifier.Text ?? (node as TypeDeclarationSyntax)?.Identifier.Text
            where name is not null && declaredIn[name].Any(other => !MayUse(layer, other))
            from used in LayersOf(model, node)
            where !MayUse(layer, used)
            select $"{SourceCode.Place(node)}: {layer} must not use {name}, which is in {used}.",
        ];
    }

    private static string Usings =>
        "global using System; global using System.Collections.Generic; global using System.IO;"
        + "global using System.Linq; global using System.Threading; global using System.Threading.Tasks;";

    /// <summary>Code is reached by the name of its type, or else as an extension method.</summary>
    private static string? DeclaredName(SyntaxNode node) =>
        node switch
        {
            BaseTypeDeclarationSyntax type => type.Identifier.Text,
            DelegateDeclarationSyntax callback => callback.Identifier.Text,
            MethodDeclarationSyntax { ParameterList.Parameters: [var first, ..] } method
                when first.Modifiers.Any(SyntaxKind.ThisKeyword) => method.Identifier.Text,
            _ => null,
        };

    private static IEnumerable<string> LayersOf(SemanticModel model, SyntaxNode node)
    {
        SymbolInfo found = model.GetSymbolInfo(node);
        ISymbol? symbol = model.GetDeclaredSymbol(node) ?? found.Symbol ?? found.CandidateSymbols.FirstOrDefault();
        return symbol is INamedTypeSymbol or IMethodSymbol
            ? symbol.DeclaringSyntaxReferences.Select(part => LayerOf(part.SyntaxTree)).Distinct()
            : [];
    }
}
