using System.Management.Automation.Language;

namespace Sola.PowerShell.Binding;

/// <summary>How the text of a -DepthProfile block gets at the depth.</summary>
internal static class DepthUse
{
    /// <summary>Whether it reads its first argument: by the first parameter's name, or through $args.</summary>
    public static bool ReadsArgument(Ast block)
    {
        IEnumerable<ParameterAst>? parameters = block is FunctionDefinitionAst function
            ? function.Parameters ?? function.Body.ParamBlock?.Parameters
            : (block as ScriptBlockAst)?.ParamBlock?.Parameters;
        return parameters?.FirstOrDefault() is ParameterAst first
            ? Uses(block, first.Name.VariablePath.UserPath).Concat(Uses(block, "PSBoundParameters")).Any()
            : Uses(block, "args")
                .Any(use => use.Parent is not IndexExpressionAst { Index: ConstantExpressionAst { Value: 1 } });
    }

    public static bool ReadsCurrentItem(Ast block) => Uses(block, "_").Concat(Uses(block, "PSItem")).Any();

    private static IEnumerable<Ast> Uses(Ast block, string variable) =>
        block.FindAll(
            node =>
                node is VariableExpressionAst use
                && (use.Parent as ParameterAst)?.Name != use
                && use.VariablePath.UserPath.Equals(variable, StringComparison.OrdinalIgnoreCase),
            searchNestedScriptBlocks: true
        );
}
