BeforeAll {
    Import-Module "$PSScriptRoot/../../out/Sola"
    Import-Module "$PSScriptRoot/Support/Support.psm1"
    $script:WarningPreference = 'SilentlyContinue'
    Copy-SampleData $TestDrive
    Push-Location -LiteralPath $TestDrive
    $script:compact = @{ Kernel = Get-SolaKernel kernels.fits; Noise = Get-SolaNoise noise.fits }

    # On a grid, shards divide the wave vectors, in two rounds where mu must be found.
    $script:inputs = $compact + @{ GridSize = 48 }
    $script:targets = 1, 3 | New-SolaTarget -Quantity vx, vz -Fwhm 15 -DepthFwhm 2

    function Assert-Slurm {
        if (-not $env:SOLA_TEST_SLURM) {
            Set-ItResult -Skipped -Because 'there is no test Slurm: see .ci/with-slurm.'
        }
    }

    function Assert-Near([double[]] $Actual, [double[]] $Expected) {
        $Actual.Length | Should -Be $Expected.Length
        $worst = $scale = 0.0
        for ($i = 0; $i -lt $Expected.Length; $i++) {
            $worst = [Math]::Max($worst, [Math]::Abs($Actual[$i] - $Expected[$i]))
            $scale = [Math]::Max($scale, [Math]::Abs($Expected[$i]))
        }
        $scale -gt 0 -and $worst -le 1e-10 * $scale | Should -BeTrue -Because "they differ by $worst in $scale"
    }

    function Assert-SameInversion([object[]] $Actual, [object[]] $Expected) {
        $figures = 'Mu', 'Misfit', 'CrossTalk', 'Noise', 'MapNoise', 'MapRelativeMisfit', 'ReachedFwhm',
            'LiftedWaveVectors'
        "$Actual" | Should -Be "$Expected"
        for ($i = 0; $i -lt $Expected.Count; $i++) {
            foreach ($figure in $figures) {
                Assert-Near $Actual[$i].$figure $Expected[$i].$figure
            }
            Assert-Near $Actual[$i].Weights.ToArray() $Expected[$i].Weights.ToArray()
        }
    }

    function Wait-Until([scriptblock] $Condition) {
        $deadline = [datetime]::UtcNow.AddMinutes(2)
        while (-not (& $Condition)) {
            [datetime]::UtcNow | Should -BeLessThan $deadline -Because "{$Condition} should come to hold"
            Start-Sleep -Milliseconds 300
        }
    }

    $script:PSDefaultParameterValues = @{ '*-SolaJob:ErrorAction' = 'Stop' }
}

AfterAll {
    Pop-Location
}

Describe 'On a real Slurm' {
    It 'names a killed shard, merges nothing, runs only that shard again, and then equals one machine' {
        Assert-Slurm
        $job = $targets | Submit-SolaJob killed @inputs -Mu 1e-7 -ShardCount 3 -SbatchOption '--hold'
        $job.Submitted | Should -Be 0, 1, 2
        ($job | Receive-SolaJob -Status -Wait).State | Should -Be Blocked, Blocked, Blocked

        # Shard 1 is made to linger, so that it is sure to be running when it is killed.
        $script = "$TestDrive/killed/Sola/Invoke-Shard.ps1"
        $original = Get-Content -LiteralPath $script -Raw
        $original.Replace('exit $', 'if ($Shard -eq 1) { Set-Content started $PID; Start-Sleep 300 }; exit $') |
            Set-Content -LiteralPath $script
        Invoke-Checked scontrol 'release', $job.SlurmJobId[0]
        Wait-Until { Test-Path killed/started }
        (Receive-SolaJob killed -Status)[1].State | Should -Be Running
        { Receive-SolaJob killed -TimeoutSeconds 1 } | Should -Throw -ErrorId 'JobNotFinished,*'
        (Submit-SolaJob killed).Submitted | Should -BeNullOrEmpty
        Invoke-Checked scancel '--signal=KILL', '--full', "$($job.SlurmJobId)_1"

        { Receive-SolaJob killed -TimeoutSeconds 120 } | Should -Throw '*2 of the 3 shards*Killed: shard 1 *'
        Set-Content -LiteralPath $script $original
        $kept = (Get-Item killed/shards/[02].*).LastWriteTimeUtc
        $again = $targets | Submit-SolaJob killed @inputs -Mu 1e-7 -ShardCount 3
        $again.Submitted | Should -Be 1
        $expected = $targets | Invoke-SolaInversion @inputs -Mu 1e-7
        Assert-SameInversion ($again | Receive-SolaJob -TimeoutSeconds 120) $expected
        (Get-Item killed/shards/[02].*).LastWriteTimeUtc | Should -Be $kept
        (Submit-SolaJob killed).SlurmJobId | Should -BeNullOrEmpty
    }

    It 'keeps a hostile path as text, passes the options on, and meets a noise level for a custom profile' {
        Assert-Slurm
        $path = 'run [1] ''a'' "b" $(touch x); `touch y` 100%a %j ' + [char] 0xE9 + "`n#SBATCH --hold"
        $custom = New-SolaTarget -Quantity vy -Fwhm 15 -DepthProfile { [Math]::Exp(-[Math]::Abs($_ - 1)) }
        $job = $custom | Submit-SolaJob $path @inputs -NoiseLevel 30 -CrossTalkWeight 3 -ShardCount 3 `
            -Partition test -Time 0:07:30 -Memory 1GB -ThrottleLimit 1 -SbatchOption '--comment=$(touch z) a b'

        $task = "$($job.SlurmJobId[0])_2"
        Invoke-Checked squeue '--noheader', '--states=all', "--jobs=$task", '--format=%P|%l|%m|%c|%k' |
            Should -Be 'test|8:00|1G|1|$(touch z) a b'
        $expected = $custom | Invoke-SolaInversion @inputs -NoiseLevel 30 -CrossTalkWeight 3
        Assert-SameInversion ($job | Receive-SolaJob -TimeoutSeconds 120) $expected
        Get-Content -LiteralPath (Receive-SolaJob $path -Status)[5].Log -Raw |
            Should -Match '1 threads, memory limit 614 MiB'
        [IO.Directory]::GetFiles($TestDrive, '?', 'AllDirectories') | Should -BeNullOrEmpty
    }

    It 'shares compact, mass-conserving weights out by target, in one round' {
        Assert-Slurm
        $settings = $compact + @{ MassConserving = $true }
        $job = $targets[0, 1] | Submit-SolaJob compact @settings
        $job.Submitted | Should -Be 0, 1

        $expected = $targets[0, 1] | Invoke-SolaInversion @settings
        Assert-SameInversion ($job | Receive-SolaJob -TimeoutSeconds 120) $expected
    }

    It 'does not wait on a dependency that failed, and replaces such shards when asked again' {
        Assert-Slurm
        $doomed = Invoke-Checked sbatch '--parsable', '--output=/dev/null', '--wrap=exit 1'
        $job = $targets[0] | Submit-SolaJob blocked @inputs -ShardCount 2 -SbatchOption "--dependency=afterok:$doomed"
        { $job | Receive-SolaJob -TimeoutSeconds 120 } | Should -Throw '*Blocked: shard 0-3*DependencyNeverSatisfied*'

        $expected = $targets[0] | Invoke-SolaInversion @inputs
        Assert-SameInversion (Submit-SolaJob blocked | Receive-SolaJob -TimeoutSeconds 120) $expected
        Invoke-Checked squeue '--noheader', '--states=pending', "--jobs=$($job.SlurmJobId -join ',')" |
            Should -BeNullOrEmpty
    }

    It 'ends the second round, and does not leave it pending, when a shard of the first is cancelled' {
        Assert-Slurm
        $job = $targets[0] | Submit-SolaJob rounds @inputs -NoiseLevel 30 -ShardCount 2 -SbatchOption '--hold'
        Invoke-Checked scancel "$($job.SlurmJobId[0])_1"
        Invoke-Checked scontrol 'release', "$($job.SlurmJobId[0])_0,$($job.SlurmJobId[1])"
        Wait-Until { 'Blocked' -notin (Receive-SolaJob rounds -Status).State }
        { $job | Receive-SolaJob -TimeoutSeconds 120 } |
            Should -Throw '*1 of the 4*: shard 1 *Failed: shard 2-3 (it needs shard 1 *'

        (Submit-SolaJob rounds).Submitted | Should -Be 1, 2, 3
        $expected = $targets[0] | Invoke-SolaInversion @inputs -NoiseLevel 30
        Assert-SameInversion (Receive-SolaJob rounds -TimeoutSeconds 120) $expected
    }

    It 'keeps another job from the folder without -Force, and cancels it with -Force' {
        Assert-Slurm
        $old = $targets[0] | Submit-SolaJob replaced @inputs -Mu 1e-7 -ShardCount 1 -SbatchOption '--hold'
        Set-Content replaced/notes.txt mine

        # A link leads to the same job, and a copy is another.
        $null = New-Item link -ItemType SymbolicLink -Target replaced
        Copy-Item replaced copied -Recurse
        (Receive-SolaJob link, copied -Status).State | Should -Be Blocked, Missing

        { $targets[0] | Submit-SolaJob replaced @inputs -Mu 1e-6 -ShardCount 1 } | Should -Throw -ErrorId 'OtherJob,*'

        ($targets[0] | Submit-SolaJob replaced @inputs -Mu 1e-6 -ShardCount 1 -Force |
            Receive-SolaJob -TimeoutSeconds 120).Mu | Should -Be 1e-6
        Invoke-Checked squeue '--noheader', '--states=all', "--jobs=$($old.SlurmJobId)", '--format=%T' |
            Should -Be CANCELLED
        Get-Content replaced/notes.txt | Should -Be mine
    }

    It 'names a shard from another job, and runs only that again' {
        Assert-Slurm
        $jobs = 1, 2 | ForEach-Object { $targets[0] | Submit-SolaJob "twin$_" @inputs -Mu ($_ * 1e-7) -ShardCount 2 }
        $ours, $null = $jobs | Receive-SolaJob -TimeoutSeconds 120
        Copy-Item twin2/shards/1.* twin1/shards
        { Receive-SolaJob twin1 -Wait } | Should -Throw '*OtherInputs: shard 1 (it was computed for another job)*'

        (Submit-SolaJob twin1).Submitted | Should -Be 1
        Assert-SameInversion (Receive-SolaJob twin1 -TimeoutSeconds 120) $ours
    }

    It 'passes on a refusal by sbatch, and keeps the folder for another try' {
        Assert-Slurm
        { $targets[0] | Submit-SolaJob refused @inputs -Mu 1e-7 -ShardCount 2 -Partition nowhere } |
            Should -Throw '*sbatch failed*partition*'
        (Receive-SolaJob refused -Status -Wait).State | Should -Be Missing, Missing
    }

    It 'maps a survey, names the shard whose file went bad, and runs only that again' {
        Assert-Slurm
        $inversions = $targets[0, 1] | Invoke-SolaInversion @inputs -Mu 1e-7 -GridSize 45
        foreach ($day in 1..3) {
            New-SolaTravelTime $inputs.Kernel -UniformFlow (10 * $day), 0 -Noise $inputs.Noise -Seed $day -Size 48 |
                Export-SolaData "day$day.fits"
        }
        Copy-Item day2.fits spare.fits
        $job = $inversions | Submit-SolaJob survey -TravelTime day*.fits -Periodic -ShardCount 2 -SbatchOption '--hold'
        Set-Content day2.fits 'not FITS'
        Invoke-Checked scontrol 'release', $job.SlurmJobId[0]
        Wait-Until { 'Blocked' -notin (Receive-SolaJob survey -Status).State }
        { $job | Receive-SolaJob -TimeoutSeconds 120 } | Should -Throw '*Failed: shard 1 *day2.fits*'

        Copy-Item spare.fits day2.fits
        (Submit-SolaJob survey).Submitted | Should -Be 1
        $maps = Receive-SolaJob survey -TimeoutSeconds 120 -WarningVariable warnings
        $expected = $inversions | Get-SolaMap (Get-SolaTravelTime day*.fits) -Periodic -WarningVariable expectedWarnings
        $warnings.Message | Should -Not -BeNullOrEmpty
        $warnings.Message | Should -Be ($expectedWarnings.Message | Select-Object -Unique)
        Assert-Near $maps.Noise $expected.Noise
        $maps.TravelTimeSource | Should -Be $expected.TravelTimeSource
        Assert-Near $maps.Values.ToArray() $expected.Values.ToArray()
    }
}

Describe 'Before anything is submitted' {
    It 'writes nothing under -WhatIf' {
        $targets | Submit-SolaJob dry @inputs -WhatIf
        'dry' | Should -Not -Exist
    }

    It 'says so where there is no Slurm, and writes nothing' {
        Invoke-ChildShell -Environment @{ PATH = $TestDrive } {
            try {
                New-SolaTarget -Depth 1 -Quantity vx -Fwhm 15 -DepthFwhm 2 |
                    Submit-SolaJob laptop -Kernel kernels.fits -Noise noise.fits 3>$null
            }
            catch {
                $_.Exception.Id
            }
        } | Should -Be SlurmNotFound
        'laptop' | Should -Not -Exist
    }

    It 'refuses <Case>' -ForEach @(
        @{ Case = 'a folder with other files, even with -Force'; Id = 'NotAJobFolder'
            With = @{ Path = '.'; Force = $true }
        }
        @{ Case = 'a time with no unit'; Id = 'BadTime'; With = @{ Path = 'new'; Time = 30 } }
        @{ Case = 'a memory with no unit'; Id = 'BadMemory'; With = @{ Path = 'new'; Memory = 4000 } }
        @{ Case = 'an array of the user''s own'; Id = 'BadSbatchOption'
            With = @{ Path = 'new'; SbatchOption = '--arr=1-5' }
        }
        @{ Case = 'an option that sbatch would take for the script'; Id = 'BadSbatchOption'
            With = @{ Path = 'new'; SbatchOption = '--account', 'sun' }
        }
        @{ Case = 'the real-space method, which has no wave vectors to share out'; Id = 'BadMethod'
            With = @{ Path = 'new'; Method = 'RealSpace'; Shifts = 2 }
        }
    ) {
        { $targets | Submit-SolaJob @inputs @With -WhatIf } | Should -Throw -ErrorId "$Id,*"
    }

    It 'takes the points of an L-curve, and refuses those of two curves with other settings' {
        $point = $targets[0] | Measure-SolaLCurve @inputs -Mu 1e-7
        $other = $targets[0] | Measure-SolaLCurve @inputs -Mu 1e-7 -CrossTalkWeight 2
        $point | Submit-SolaJob new -WhatIf
        { $point, $other | Submit-SolaJob new -WhatIf } | Should -Throw -ErrorId 'MixedInputs,*'
    }

    It 'refuses a setting that resuming would ignore' {
        { Submit-SolaJob new -Mu 1 -WhatIf } | Should -Throw -ErrorId 'SettingWithoutTargets,*'
    }

    It 'checks the problem on the login node' {
        { New-SolaTarget -Depth 1 -Quantity c2 -Fwhm 15 -DepthFwhm 2 | Submit-SolaJob new @inputs -WhatIf } |
            Should -Throw -ErrorId 'UnknownQuantity,*'
    }

    It 'refuses a survey of travel times that are in no file' {
        $inversion = $targets[0] | Invoke-SolaInversion @inputs -Mu 1e-7
        $synthetic = New-SolaTravelTime $inputs.Kernel -UniformFlow 1, 0 -Size 48
        { Submit-SolaJob new -Inversion $inversion -TravelTime $synthetic -WhatIf } |
            Should -Throw -ErrorId 'TravelTimesInMemory,*'
    }

    It 'says that a folder holds no job' {
        { Receive-SolaJob . } | Should -Throw -ErrorId 'JobNotFound,*'
        { Submit-SolaJob nothing -WhatIf } | Should -Throw -ErrorId 'JobNotFound,*'
    }
}
