using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Sola.Tests.Support;

namespace Sola.Tests.Conventions;

/// <summary>Holds docs/errors.md to the ids in the code: any text that reaches a parameter named id.</summary>
public sealed partial class ErrorIdTests
{
    private static readonly ILookup<string, SyntaxNode> Raised = Find(SourceCode.Files);

    private static string[] Listed =>
        [
            .. Row()
                .Matches(File.ReadAllText(Path.Combine(SharedData.RepositoryRoot, "docs", "errors.md")))
                .Select(row => row.Groups[1].Value),
        ];

    [Fact]
    public void Every_id_is_listed()
    {
        string[] rows =
        [
            .. Raised
                .ExceptBy(Listed, uses => uses.Key)
                .Select(uses => $"| `{uses.Key}` | {Wording(uses.First())} | {SourceCode.Place(uses.First())}"),
        ];
        Assert.True(rows.Length == 0, $"Word these rows, and add them to docs/errors.md:\n{string.Join('\n', rows)}");
    }

    [Fact]
    public void Every_listed_id_is_raised_and_stands_once()
    {
        string[] stale = [.. Listed.Where(id => !Raised.Contains(id))];
        Assert.True(stale.Length == 0, $"Scripts may test for these, which nothing raises: {string.Join(", ", stale)}");
        Assert.Distinct(Listed);
    }

    [Fact]
    public void An_id_is_found_however_it_is_passed() =>
        Assert.Equal(
            ["Default", "Direct", "Either", "Named", "Or", "Typed"],
            Find([
                    SourceCode.Parse(
                        "Sample.cs",
                        """
                        class Sample
                        {
                            void Check(string what, string id = "Default") => throw new SolaException(kind, id, "Text");
                            object Direct() => new SolaException(kind, "Direct", "Text");
                            SolaException Typed() => new(SolaErrorKind.NotFound, "Typed", "Text");
                            void Choice() => Sample.Check("What", unit == "Mm" ? "Either" : "Or");
                            void Named() => Check(id: "Named", what: "What");
                        }
                        """
                    ),
                ])
                .Select(uses => uses.Key)
                .Order()
        );

    private static ILookup<string, SyntaxNode> Find(IEnumerable<SyntaxTree> files)
    {
        SyntaxNode[] nodes = [.. files.SelectMany(file => file.GetRoot().DescendantNodes())];
        ParameterSyntax[] parameters = [.. nodes.OfType<ParameterSyntax>().Where(each => each.Identifier.Text == "id")];
        HashSet<(string?, int)> slots =
        [
            (nameof(SolaException), 1),
            .. parameters.Select(each =>
                (NameOf(each.Parent!.Parent!), (each.Parent as ParameterListSyntax)?.Parameters.IndexOf(each) ?? -1)
            ),
        ];
        return nodes
            .OfType<ArgumentListSyntax>()
            .SelectMany(list =>
                list.Arguments.Where(
                    (argument, place) =>
                        argument.NameColon is { } named
                            ? named.Name.Identifier.Text == "id"
                            : NameOf(list.Parent!) is string callee && slots.Contains((callee, place))
                )
            )
            .Select(argument => argument.Expression)
            .Concat(parameters.Select(each => each.Default?.Value))
            .SelectMany(Literals)
            .Where(literal => literal.Token.Value is string text && Id().IsMatch(text))
            .ToLookup(literal => literal.Token.ValueText, literal => (SyntaxNode)literal);
    }

    private static IEnumerable<LiteralExpressionSyntax> Literals(ExpressionSyntax? value) =>
        value switch
        {
            LiteralExpressionSyntax literal => [literal],
            ConditionalExpressionSyntax choice => Literals(choice.WhenTrue).Concat(Literals(choice.WhenFalse)),
            SwitchExpressionSyntax choice => choice.Arms.SelectMany(arm => Literals(arm.Expression)),
            _ => [],
        };

    private static string? NameOf(SyntaxNode node) =>
        node switch
        {
            MethodDeclarationSyntax method => method.Identifier.Text,
            LocalFunctionStatementSyntax function => function.Identifier.Text,
            InvocationExpressionSyntax call => call.Expression.GetLastToken().Text,
            ObjectCreationExpressionSyntax creation => creation.Type.ToString(),
            ImplicitObjectCreationExpressionSyntax { ArgumentList.Arguments: [var kind, ..] }
                when kind.ToString().Contains(nameof(SolaErrorKind), StringComparison.Ordinal) => nameof(SolaException),
            _ => null,
        };

    /// <summary>The fixed words of the message beside an id, as a draft of its row.</summary>
    private static string Wording(SyntaxNode id) =>
        string.Join(
            '…',
            id.FirstAncestorOrSelf<ArgumentListSyntax>()?.DescendantNodes().OfType<InterpolatedStringTextSyntax>() ?? []
        );

    [GeneratedRegex(@"^\| `(\w+)` \|", RegexOptions.Multiline)]
    private static partial Regex Row();

    [GeneratedRegex("^[A-Z][a-z][A-Za-z0-9]*$")]
    private static partial Regex Id();
}
