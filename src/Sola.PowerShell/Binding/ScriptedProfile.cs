using System.Collections;
using System.Collections.ObjectModel;
using System.Management.Automation;
using System.Management.Automation.Language;
using System.Management.Automation.Runspaces;

namespace Sola.PowerShell.Binding;

/// <summary>
/// A depth profile written as a script block. It runs only once the kernels' heights are known, so it keeps the values
/// that its variables had when the target was made: otherwise targets made in a loop would all get the loop's last
/// value.
/// </summary>
internal sealed class ScriptedProfile
{
    private const string CurrentItem = "_";

    private readonly ScriptBlock script;
    private readonly bool itemIsDepth;
    private readonly double? targetDepth;
    private readonly Runspace home = Runspace.DefaultRunspace;
    private readonly Dictionary<string, object?> variables = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, ScriptBlock> functions = new(StringComparer.OrdinalIgnoreCase);

    public ScriptedProfile(ScriptBlock script, SessionState caller, double? targetDepth)
    {
        (this.script, this.targetDepth) = (script, targetDepth);
        Capture(script, script.Module?.SessionState ?? caller);

        // In a block that takes the depth as an argument, $_ stays the item of the loop that made the target.
        bool readsArgument = DepthUse.ReadsArgument(script.Ast);
        itemIsDepth = !readsArgument || variables.GetValueOrDefault(CurrentItem) is null;
        if (itemIsDepth)
        {
            variables.Remove(CurrentItem);
        }

        IgnoresDepth =
            !readsArgument && !functions.Values.Append(script).Any(block => DepthUse.ReadsCurrentItem(block.Ast));
    }

    public bool IgnoresDepth { get; }

    public double At(double depth)
    {
        Collection<PSObject> output;
        try
        {
            output = Here(script)
                .InvokeWithContext(
                    functions.ToDictionary(entry => entry.Key, entry => Here(entry.Value)),
                    [
                        .. variables.Select(entry => new PSVariable(entry.Key, entry.Value)),
                        .. itemIsDepth ? [new PSVariable(CurrentItem, depth)] : Array.Empty<PSVariable>(),
                        new("ErrorActionPreference", ActionPreference.Stop),
                    ],
                    targetDepth is double centre ? [depth, centre] : [depth]
                );
        }
        catch (RuntimeException error) when (error is not PipelineStoppedException)
        {
            throw SolaException.Argument(
                "BadProfile",
                $"-DepthProfile failed at depth {depth:G6} Mm: {error.Message} Correct the script block."
            );
        }

        return output is [{ BaseObject: ValueType value }] && LanguagePrimitives.TryConvertTo(value, out double number)
            ? number
            : throw SolaException.Argument(
                "BadProfile",
                $"-DepthProfile must give one number, but gave '{string.Join(", ", output)}' at depth {depth:G6} Mm. "
                    + $"Write it as {{ param($depth) ... }}, or with $_ for the depth."
            );
    }

    /// <summary>A script block belongs to its runspace, so another thread runs a copy.</summary>
    private ScriptBlock Here(ScriptBlock block) =>
        Runspace.DefaultRunspace == home
            ? block
            : (block.Ast as ScriptBlockAst ?? ((FunctionDefinitionAst)block.Ast).Body).GetScriptBlock();

    private void Capture(ScriptBlock block, SessionState state)
    {
        string[] parameters =
        [
            .. block
                .Ast.FindAll(node => node is ParameterAst, true)
                .Select(node => ((ParameterAst)node).Name.VariablePath.UserPath),
        ];
        foreach (
            VariableExpressionAst use in block.Ast.FindAll(
                node => node is VariableExpressionAst { VariablePath.IsUnqualified: true },
                true
            )
        )
        {
            string name = use.VariablePath.UserPath;
            name = name.Equals("PSItem", StringComparison.OrdinalIgnoreCase) ? CurrentItem : name;
            if (
                name.ToUpperInvariant() is not ("ARGS" or "INPUT" or "THIS" or "NULL" or "ERRORACTIONPREFERENCE")
                && !parameters.Contains(name, StringComparer.OrdinalIgnoreCase)
                && state.PSVariable.Get(name) is { Options: ScopedItemOptions.None } variable
            )
            {
                variables[name] = variable.Value is ICloneable copyable and ICollection
                    ? copyable.Clone()
                    : variable.Value;
            }
        }

        foreach (CommandAst call in block.Ast.FindAll(node => node is CommandAst, true))
        {
            if (
                call.GetCommandName() is string name
                && state.InvokeCommand.GetCommand(name, CommandTypes.Function) is FunctionInfo { Module: null } function
                && functions.TryAdd(name, function.ScriptBlock)
            )
            {
                Capture(function.ScriptBlock, state);
            }
        }
    }
}
