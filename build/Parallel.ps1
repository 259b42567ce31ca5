# Runs programs side by side. Each one's output is kept, and printed whole when it ends.

# Finish gets the job and its exit code, and whatever it writes is the job's result.
function Get-ProgramJob([string] $Name, [string[]] $Command, [scriptblock] $Finish, [hashtable] $Data = @{}) {
    @{ Name = $Name; Command = $Command; Finish = $Finish } + $Data
}

# Jobs start in the order given, so short ones should come last. Anything else in the list is already a result.
function Invoke-SideBySide([object[]] $Job, [int] $Width = [Math]::Min([Environment]::ProcessorCount, 4)) {
    $Job | Where-Object { $_ -isnot [hashtable] }
    $waiting = [Collections.Generic.Queue[hashtable]]::new([hashtable[]] @($Job | Where-Object { $_ -is [hashtable] }))
    $running = [Collections.Generic.List[hashtable]]::new()
    try {
        while ($waiting.Count + $running.Count) {
            while ($waiting.Count -and $running.Count -lt $Width) {
                $running.Add((Open-ProgramJob $waiting.Dequeue()))
            }

            # In short waits, since PowerShell sees Ctrl+C only between calls.
            $index = [Threading.Tasks.Task]::WaitAny([Threading.Tasks.Task[]] $running.Exit, 500)
            if ($index -ge 0) {
                $ended = $running[$index]
                $running.RemoveAt($index)
                Close-ProgramJob $ended
            }
        }
    }
    finally {
        $running | ForEach-Object { $_.Process.Kill($true) }
    }
}

function Open-ProgramJob([hashtable] $Job) {
    $start = [Diagnostics.ProcessStartInfo]::new($Job.Command[0], [string[]] ($Job.Command | Select-Object -Skip 1))
    $start.WorkingDirectory = Get-RepositoryPath
    $start.RedirectStandardOutput = $start.RedirectStandardError = $true
    $start.Environment['POWERSHELL_TELEMETRY_OPTOUT'] = $start.Environment['DOTNET_CLI_TELEMETRY_OPTOUT'] = '1'
    $process = [Diagnostics.Process]::Start($start)
    $output, $errors = [IO.MemoryStream]::new(), [IO.MemoryStream]::new()
    $Job + @{
        Process = $process
        Clock   = [Diagnostics.Stopwatch]::StartNew()
        Exit    = $process.WaitForExitAsync()
        Streams = $output, $errors
        Copies  = $process.StandardOutput.BaseStream.CopyToAsync($output),
            $process.StandardError.BaseStream.CopyToAsync($errors)
    }
}

function Close-ProgramJob([hashtable] $Job) {
    Write-Step "$($Job.Name), $([int] $Job.Clock.Elapsed.TotalSeconds) s"

    # A build server that the program started may hold its output open.
    $null = [Threading.Tasks.Task]::WaitAll([Threading.Tasks.Task[]] $Job.Copies, 5000)
    $Job.Streams | ForEach-Object { [Text.Encoding]::UTF8.GetString($_.ToArray()).TrimEnd() } | Where-Object { $_ } |
        Out-Host
    & $Job.Finish $Job $Job.Process.ExitCode
}
