BeforeAll {
    Import-Module "$PSScriptRoot/../../out/Sola"
    Import-Module "$PSScriptRoot/Support/Support.psm1"
    Copy-SampleData $TestDrive

    # Starts many seconds of work, with a cell too small for the pixel: the warning comes before the work.
    function Invoke-LongWork([string] $Action) {
        $shell = [powershell]::Create().AddScript({
                Import-Module $args[0]
                $long = @{ Noise = Get-SolaNoise "$($args[1])/noise.fits"; Size = 1200; WarningAction = $args[2] }
                New-SolaTravelTime (Get-SolaKernel "$($args[1])/kernels.fits") -Supergranule -Radius 2 @long -Verbose
            }).AddArgument((Get-RepositoryPath out/Sola)).AddArgument("$TestDrive").AddArgument($Action)
        $running = $shell.BeginInvoke()
        while (-not $running.IsCompleted -and -not ($shell.Streams.Progress.Activity -eq 'New-SolaTravelTime')) {
            Start-Sleep -Milliseconds 20
        }
        $seen = @{
            Running = -not $running.IsCompleted
            Warnings = "$($shell.Streams.Warning)"
            Verbose = "$($shell.Streams.Verbose)"
        }
        $shell.Stop()
        $shell.Dispose()
        $seen
    }
}

Describe 'Messages from long work' {
    It 'are written while it runs' {
        $seen = Invoke-LongWork Continue
        $seen.Running | Should -BeTrue
        $seen.Warnings | Should -BeLike '*do not resolve*'
        $seen.Verbose | Should -BeLike '*1200 x 1200 pixels*'
    }

    It 'end it before it starts, under -WarningAction Stop' {
        $seen = Invoke-LongWork Stop
        $seen.Running | Should -BeFalse
        $seen.Warnings | Should -BeLike '*do not resolve*'
        $seen.Verbose | Should -Not -BeLike '*1200 x 1200 pixels*'
    }

    It 'tell the time of each stage' {
        $kernel = Get-SolaKernel "$TestDrive/kernels.fits"
        $lines = New-SolaTravelTime $kernel -UniformFlow 100 -Size 8 -Verbose 4>&1 |
            Where-Object { $_ -is [Management.Automation.VerboseRecord] }
        $lines[-1].Message | Should -Match '^Making the travel times took \d+\.\d{3} s\.$'
    }
}
