# How jobs/format-2.zip was made, with the stand-in Slurm. It is never replaced: it stands for folders that users have.
[CmdletBinding()]
param([string] $Destination = "$PSScriptRoot/jobs/format-2.zip")

$ErrorActionPreference = 'Stop'
$WarningPreference = 'SilentlyContinue'
Import-Module "$PSScriptRoot/../../out/Sola"
$env:PATH = "$PSScriptRoot/../Pester/Support/Slurm:$env:PATH"
$env:STAND_IN = [IO.Directory]::CreateTempSubdirectory('sola-fixtures').FullName
$jobs = [IO.Directory]::CreateDirectory("$env:STAND_IN/jobs").FullName

# Runs every queued task in order, and leaves the folder without its module and logs.
function Complete-Job([string] $Name, [object[]] $Expected) {
    Push-Location -LiteralPath "$jobs/$Name"
    foreach ($task in Import-Csv "$env:STAND_IN/local.queue" -Delimiter '|' -Header Name, Job, Index) {
        $env:SLURM_ARRAY_TASK_ID = $task.Index
        sh @((Get-Content "$env:STAND_IN/$($task.Job).arguments") -notlike '--*')
    }
    $Expected | Export-SolaData one-machine.fits
    Remove-Item Sola, logs, "$env:STAND_IN/local.queue" -Recurse
    Pop-Location
}

New-SolaCube -UniformFlow 200 -Hours 2 -Size 24 -Seed 1 | Export-SolaData "$env:STAND_IN/day.fits"
$cube = Get-SolaCube "$env:STAND_IN/day.fits"
$times = $cube | Measure-SolaTravelTime -Measurement (New-SolaMeasurement f oi, ew 6) -Periodic
$problem = @{
    Kernel         = New-SolaKernel -TravelTime $times -Size 7 -LayerCount 3 -MaximumDepth 2
    Noise          = New-SolaNoise -TravelTime $times -Size 7
    MassConserving = $true
    Target         = 0.5, 1 | New-SolaTarget -Quantity vx -Fwhm 4 -DepthFwhm 2
}

$null = Submit-SolaJob "$jobs/compact" @problem -Mu 1e-7 -ShardCount 2
$compact = Invoke-SolaInversion @problem -Mu 1e-7
Complete-Job compact $compact

$null = Submit-SolaJob "$jobs/periodic" @problem -GridSize 14 -NoiseLevel 2000 -ShardCount 2
Complete-Job periodic (Invoke-SolaInversion @problem -GridSize 14 -NoiseLevel 2000)

$null = $compact[0] | Submit-SolaJob "$jobs/cubes" -Cube $cube -Periodic -ShardCount 1
Complete-Job cubes ($compact[0] | Get-SolaMap $times -Periodic)

[IO.Compression.ZipFile]::CreateFromDirectory($jobs, $Destination, 'SmallestSize', $false)
Remove-Item -LiteralPath $env:STAND_IN -Recurse
