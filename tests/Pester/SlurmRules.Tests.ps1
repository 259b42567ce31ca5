# What a single-node Slurm cannot show, with the stand-in commands of Support/Slurm.
BeforeAll {
    Import-Module "$PSScriptRoot/../../out/Sola"
    Import-Module "$PSScriptRoot/Support/Support.psm1"
    Copy-SampleData $TestDrive
    $script:PSDefaultParameterValues = @{ '*-SolaJob:ErrorAction' = 'Stop' }
    $script:WarningPreference = 'SilentlyContinue'
    $script:problem = @{
        Target   = New-SolaTarget 1 -Quantity vx -Fwhm 15 -DepthFwhm 2
        Kernel   = Get-SolaKernel $TestDrive/kernels.fits
        Noise    = Get-SolaNoise $TestDrive/noise.fits
        GridSize = 48
    }

    function Get-Task([string] $Cluster = 'local') {
        Get-Content "$Cluster.queue" -ErrorAction Ignore |
            ConvertFrom-Csv -Delimiter '|' -Header Name, Job, Index, State
    }

    # Runs a task as slurmd would: the batch script with its arguments, in the job's folder, writing to the log.
    function Invoke-Task([int] $Job, [int] $Index, [hashtable] $Environment = @{}, [string] $Shell) {
        $arguments = Get-Content "$Job.arguments"
        $log = "$($arguments -like '--output=*')" -replace '^--output=' -replace '%a', $Index
        $batch = $arguments -notlike '--*'
        $batch[1] = $Shell ? $Shell : $batch[1]
        $inherited = Get-Content "$Job.environment" -Raw | ConvertFrom-StringData
        foreach ($name in $inherited.Keys) {
            $Environment[$name] ??= $inherited[$name]
        }
        $run = '-c', 'cd job; log=$1; shift; sh "$@" >"$log" 2>&1 || true', 'sh', $log + $batch
        Invoke-Checked sh $run ($Environment + @{ SLURM_ARRAY_TASK_ID = $Index })
    }
}

Describe 'Slurm' -Skip:$IsWindows {
    BeforeAll {
        # Were one not executable, the next on the PATH would be called, and that may be a real cluster's.
        Get-ChildItem -LiteralPath $PSScriptRoot/Support/Slurm | ForEach-Object { $_.UnixMode | Should -Match '^-..x' }
    }

    BeforeEach {
        $script:environment = [Environment]::GetEnvironmentVariables()
        $env:PATH = "$PSScriptRoot/Support/Slurm:$env:PATH"
        $env:STAND_IN = (New-Item "$TestDrive/$([guid]::NewGuid())" -ItemType Directory).FullName
        Push-Location -LiteralPath $env:STAND_IN
    }

    AfterEach {
        Pop-Location
        Get-ChildItem env: | Where-Object Name -NotIn $environment.Keys | Remove-Item
        $env:PATH = $environment.PATH
    }

    It 'takes two rounds of 600 shards under the default MaxArraySize, and follows every one' {
        $large = $problem.Clone()
        $large.GridSize, $large.Tolerance = 600, 0
        $job = Submit-SolaJob job @large -NoiseLevel 30 -ShardCount 600

        $job.Submitted | Should -HaveCount 1200
        Get-Task | Should -HaveCount 1200
        $status = Receive-SolaJob job -Status
        $status.State | Select-Object -Unique | Should -Be Pending
        $status[1199].Detail | Should -BeLike 'Slurm job 3_198 *'
        Get-Content 3.arguments | Should -Contain '--dependency=afterany:1'
        (Submit-SolaJob job).Submitted | Should -BeNullOrEmpty
    }

    It 'runs the right shard, with its own log, under a lower MaxArraySize and from a script of 1.0.0' {
        $env:STAND_IN_ARRAY_SIZE = 0
        { Submit-SolaJob job @problem -Mu 1e-7 -ShardCount 3 } | Should -Throw '*Invalid job array*'
        Set-Content job/job.sbatch 'exec "$1" -NoProfile -File Sola/Invoke-Shard.ps1 "$SLURM_ARRAY_TASK_ID" "$2"'
        $env:STAND_IN_ARRAY_SIZE = 2
        $job = Submit-SolaJob job

        Invoke-Task $job.SlurmJobId[-1] (Get-Task)[-1].Index
        $status = Receive-SolaJob job -Status
        $status.State | Should -Be Pending, Pending, Done
        $status[2].Log | Should -FileContentMatch '^Shard 2 '
    }

    It 'does not wait for a job that can never start, and replaces it when given new options' {
        $env:STAND_IN_REASON = 'QOSMinCpuNotSatisfied'
        $null = Submit-SolaJob job @problem -NoiseLevel 30 -ShardCount 2
        { Receive-SolaJob job -TimeoutSeconds 2 } | Should -Throw '*Blocked: shard 0-3*QOSMinCpuNotSatisfied*'

        $env:STAND_IN_REASON = 'Priority'
        (Submit-SolaJob job -ThrottleLimit 4).Submitted | Should -Be 0, 1, 2, 3
        (Get-Task).State | Should -Be (@('CANCELLED') * 4 + @('PENDING') * 4)

        $null = Submit-SolaJob job -ThrottleLimit 8 -WarningVariable warnings
        "$warnings" | Should -BeLike 'Shard 0-3 *pending or running already*scancel 3 *'
    }

    It 'keeps both rounds on one cluster of SBATCH_CLUSTERS, and finds them there from any session' {
        $env:SBATCH_CLUSTERS = 'east,west'
        $null = Submit-SolaJob job @problem -NoiseLevel 30 -ShardCount 2
        Get-Task west | Should -HaveCount 4

        $env:SBATCH_CLUSTERS, $env:SLURM_CLUSTERS = $null, 'east'
        (Receive-SolaJob job -Status).State | Should -Be Pending, Pending, Pending, Pending
        (Submit-SolaJob job).Submitted | Should -BeNullOrEmpty

        $null = Submit-SolaJob job @problem -Mu 1e-7 -ShardCount 1 -Force
        (Get-Task west).State | Select-Object -Unique | Should -Be CANCELLED
        (Get-Task east).State | Should -Be PENDING
    }

    It "gives a shard its own allocation, not that of the job it was submitted from" {
        $env:SLURM_MEM_PER_NODE, $env:SLURM_CPUS_PER_TASK = 64000, 32
        $null = Submit-SolaJob job @problem -Mu 1e-7 -ShardCount 2
        Get-Content 1.environment | Where-Object { $_ -match '^SLURM_(MEM|CPUS)' } | Should -BeNullOrEmpty

        # They can still reach the node, by --export or a profile.
        Invoke-Task 1 0 @{ SLURM_MEM_PER_CPU = 1000; SLURM_CPUS_ON_NODE = 1 }
        'job/logs/shard-0.log' | Should -FileContentMatch '1 threads, memory limit 600 MiB'
    }

    It 'refuses --quiet before anything is queued, and finds a job whose number sbatch kept back' {
        { Submit-SolaJob job @problem -SbatchOption '--quiet' } | Should -Throw '*Leave --quiet out*'
        Get-Task | Should -BeNullOrEmpty

        $env:STAND_IN_QUIET = 'yes'
        (Submit-SolaJob job @problem -NoiseLevel 30 -ShardCount 2).SlurmJobId | Should -Be 1, 2
    }

    It 'says what was queued when the second round is refused, and queues only the rest later' {
        $env:STAND_IN_REFUSE = 2
        { Submit-SolaJob job @problem -NoiseLevel 30 -ShardCount 2 } |
            Should -Throw '*policy*Shard 0-1 had been queued*'

        $env:STAND_IN_REFUSE = $null
        (Submit-SolaJob job).Submitted | Should -Be 2, 3
        Get-Content 2.arguments | Should -Contain '--dependency=afterany:1'
    }

    It 'maps a survey of cubes as one machine does, with the options that they were read with' {
        1, 2 | ForEach-Object { New-SolaCube -Size 40 -Hours 3 -Seed $_ | Export-SolaData "day$_.npy" }
        $cubes = Get-SolaCube day*.npy -PixelSize 1.46 -Cadence 45 -AxisOrder t, x, y
        $kernel = Get-SolaKernel $TestDrive/kernels.fits -Include f_*_8
        $inversion = $problem.Target | Invoke-SolaInversion -Kernel $kernel -Noise $problem.Noise -GridSize 48 -Mu 1e-7

        { $inversion | Submit-SolaJob job -Cube (New-SolaCube -Size 40 -Hours 1) } | Should -Throw -ErrorId 'CubeInMem*'
        { $inversion | Submit-SolaJob job -Cube (Get-SolaCube day1.npy -PixelSize 2 -Cadence 45) } |
            Should -Throw -ErrorId 'PixelMismatch,*'
        { $inversion | Submit-SolaJob job -Cube $cubes -Measurement (New-SolaMeasurement f oi 8) } |
            Should -Throw -ErrorId 'MeasurementMismatch,*'
        $null = $inversion | Submit-SolaJob job -Cube $cubes -Periodic -ShardCount 1
        Invoke-Task 1 0
        $maps = Receive-SolaJob job

        $tau = $cubes | Measure-SolaTravelTime -Measurement (New-SolaMeasurement f oi, ew, ns 8) -Periodic
        $expected = $inversion | Get-SolaMap $tau -Periodic
        $expected.Scatter | Should -BeGreaterThan 0
        [Linq.Enumerable]::SequenceEqual([double[]] $maps.Values.ToArray(), [double[]] $expected.Values.ToArray()) |
            Should -BeTrue
        $maps.TravelTimeSource | Split-Path -Leaf | Should -Be 00001-day1.fits, 00002-day2.fits

        New-SolaCube -Size 32 -Hours 1 | Export-SolaData day2.npy -Force
        Remove-Item local.queue
        (Receive-SolaJob job -Status).State | Should -Be OtherInputs
    }

    It 'names a node whose PowerShell is too old, or does not start, after Slurm has forgotten the task' {
        $null = Submit-SolaJob job @problem -Mu 1e-7 -ShardCount 2
        Set-Content old.ps1 '$PSVersionTable.PSVersion = [semver] "7.5.4"; $script, $rest = $args; & $script @rest'
        Set-Content old '#!/bin/sh', "shift 3; exec '$((Get-ScriptCommand "$PWD/old.ps1") -join "' '")' `"`$@`""
        [IO.File]::SetUnixFileMode("$PWD/old", 'UserRead, UserExecute')
        Invoke-Task 1 0 -Shell "$PWD/old"
        Invoke-Task 1 1 -Shell (Get-Checker false)
        Remove-Item local.queue

        $status = Receive-SolaJob job -Status
        $status.State | Should -Be Failed, Failed
        $status[0].Detail | Should -BeLike '* has PowerShell 7.5.4 *needs 7.6*'
        $status[1].Detail | Should -BeLike 'PowerShell (*false) did not start*'
    }
}
