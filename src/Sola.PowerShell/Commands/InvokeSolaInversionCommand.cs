using System.Management.Automation;
using Sola.Data;
using Sola.Inversion;

namespace Sola.PowerShell.Commands;

[Cmdlet(VerbsLifecycle.Invoke, "SolaInversion", DefaultParameterSetName = TargetSet)]
[OutputType(typeof(InversionResult))]
public sealed class InvokeSolaInversionCommand : InversionCmdlet
{
    private protected override void End()
    {
        IReadOnlyList<Request> requests = Requests();
        var results = new InversionResult?[requests.Count];
        foreach (var group in requests.Index().GroupBy(entry => entry.Item.Inputs))
        {
            (KernelSet kernels, NoiseCovariance noise, InversionSettings settings) = group.Key;
            Outcome[] outcomes = Run(
                context =>
                    Solver.Invert(
                        new(kernels, noise, [.. group.Select(entry => entry.Item.Target)], settings, context),
                        [.. group.Select(entry => entry.Item.TradeOff)],
                        context
                    ),
                ThrottleLimit
            );
            foreach (((int index, Request request), Outcome outcome) in group.Zip(outcomes))
            {
                results[index] = outcome.Result;
                if (outcome.Failure is not null)
                {
                    Refuse(request.Target, outcome.Failure);
                }
            }
        }

        ReportRefusals(results.Any(result => result is not null));
        WriteObject(results.OfType<InversionResult>(), enumerateCollection: true);
    }
}
