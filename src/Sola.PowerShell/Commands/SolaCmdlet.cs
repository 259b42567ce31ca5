using System.Diagnostics;
using System.Management.Automation;
using Sola.PowerShell.Binding;

namespace Sola.PowerShell.Commands;

/// <summary>Gives every cmdlet Ctrl+C, progress, warnings, verbose lines and errors with a stable id.</summary>
public abstract class SolaCmdlet : PSCmdlet, IDisposable
{
    private static readonly TimeSpan ProgressInterval = TimeSpan.FromMilliseconds(250);

    private readonly CancellationTokenSource stopping = new();
    private readonly BindingWarnings bindingWarnings = new();

    public void Dispose()
    {
        stopping.Dispose();
        GC.SuppressFinalize(this);
    }

    protected sealed override void BeginProcessing() => Terminating(Begin);

    protected sealed override void ProcessRecord() => Terminating(Process);

    protected sealed override void EndProcessing() => Terminating(End);

    protected sealed override void StopProcessing() => stopping.Cancel();

    // A SolaException that leaves one of these three ends the call: use ForItem where only one item is bad.
    private protected virtual void Begin() { }

    private protected virtual void Process() { }

    private protected virtual void End() { }

    /// <summary>
    /// Reports a failure as a plain error about <paramref name="item"/>, so that the pipeline goes on.
    /// </summary>
    private protected void ForItem(object? item, Action action)
    {
        try
        {
            action();
        }
        catch (SolaException error)
        {
            WriteError(ToRecord(error, item));
        }
    }

    private protected void Run(Action<RunContext> work, int? threads = null) =>
        Run(
            context =>
            {
                work(context);
                return 0;
            },
            threads
        );

    /// <summary>Runs Core on another thread, while this one writes what it reports.</summary>
    private protected T Run<T>(Func<RunContext, T> work, int? threads = null)
    {
        Relay relay = new();
        CancellationToken cancellation = stopping.Token;
        Tuple<string, double>? latest = null;
        RunContext context = new()
        {
            Cancellation = cancellation,
            Threads = threads ?? Environment.ProcessorCount,
            Progress = (step, share) => latest = Tuple.Create(step, share),
            Verbose = line => relay.Post(() => WriteVerbose(line)),
            Warning = warning =>
            {
                // The work waits, so that under -WarningAction Stop nothing is done after the warning.
                relay.Send(() => WriteWarning(warning));
                cancellation.ThrowIfCancellationRequested();
            },
        };
        Task<T> task = Task.Factory.StartNew(
            () =>
            {
                try
                {
                    return work(context);
                }
                finally
                {
                    relay.Close();
                }
            },
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
        try
        {
            Watch(relay, () => latest);
        }
        catch
        {
            // The work must have cleaned up, its temporary files above all, before the prompt returns.
            stopping.Cancel();
            relay.Close();
            Task.WaitAny(task);
            throw;
        }

        return task.GetAwaiter().GetResult();
    }

    /// <summary>Writes the work's messages and progress until it ends.</summary>
    private void Watch(Relay relay, Func<Tuple<string, double>?> progress)
    {
        ProgressRecord? shown = null;
        Stopwatch sinceShown = Stopwatch.StartNew();
        while (relay.WriteNext(ProgressInterval))
        {
            if (sinceShown.Elapsed > 0.9 * ProgressInterval && progress() is var (step, share))
            {
                shown = new(0, MyInvocation.MyCommand.Name, step)
                {
                    PercentComplete = (int)Math.Clamp(100 * share, 0, 100),
                };
                WriteProgress(shown);
                sinceShown.Restart();
            }
        }

        if (shown is not null)
        {
            shown.RecordType = ProgressRecordType.Completed;
            WriteProgress(shown);
        }
    }

    private static ErrorRecord ToRecord(SolaException error, object? target) =>
        new(
            error,
            error.Id,
            error.Kind switch
            {
                SolaErrorKind.InvalidArgument => ErrorCategory.InvalidArgument,
                SolaErrorKind.NotFound => ErrorCategory.ObjectNotFound,
                SolaErrorKind.AlreadyExists => ErrorCategory.ResourceExists,
                SolaErrorKind.LimitExceeded => ErrorCategory.LimitsExceeded,
                SolaErrorKind.ReadFailed => ErrorCategory.ReadError,
                SolaErrorKind.WriteFailed => ErrorCategory.WriteError,
                _ => ErrorCategory.InvalidData,
            },
            target
        );

    private void Terminating(Action step)
    {
        try
        {
            bindingWarnings.Write(this);
            step();
        }
        catch (SolaException error)
        {
            ThrowTerminatingError(ToRecord(error, null));
        }
        catch (OperationCanceledException) when (stopping.IsCancellationRequested)
        {
            throw new PipelineStoppedException();
        }
    }
}
