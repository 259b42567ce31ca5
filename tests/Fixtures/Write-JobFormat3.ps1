# How jobs/format-3.zip was made, with the stand-in Slurm. It is never replaced: it stands for folders that users have.
[CmdletBinding()]
param([string] $Destination = "$PSScriptRoot/jobs/format-3.zip")

$ErrorActionPreference = 'Stop'
$WarningPreference = 'SilentlyContinue'
Import-Module "$PSScriptRoot/../../out/Sola"
$env:PATH = "$PSScriptRoot/../Pester/Support/Slurm:$env:PATH"
$env:STAND_IN = [IO.Directory]::CreateTempSubdirectory('sola-fixtures').FullName
$jobs = [IO.Directory]::CreateDirectory("$env:STAND_IN/jobs").FullName

# Rings are profiles and the pair of points is pixels. Both jobs take the typical signal.
$measurement = New-SolaMeasurement f oi, ns, pp-diff 6
$problem = @{
    Kernel = $measurement | New-SolaKernel -Size 7 -LayerCount 3 -MaximumDepth 2
    Noise  = $measurement | New-SolaNoise -Size 7
    Target = 1 | New-SolaTarget -Quantity vy, div -Fwhm 4 -DepthFwhm 2
}
$grids = @{ compact = @{}; periodic = @{ GridSize = 14; Signal = Get-SolaSignal } }
foreach ($name in $grids.Keys) {
    $grid = $grids[$name]
    $null = Submit-SolaJob "$jobs/$name" @problem @grid -ShardCount 2
    Push-Location -LiteralPath "$jobs/$name"
    foreach ($task in Import-Csv "$env:STAND_IN/local.queue" -Delimiter '|' -Header Name, Job, Index) {
        $env:SLURM_ARRAY_TASK_ID = $task.Index
        sh @((Get-Content "$env:STAND_IN/$($task.Job).arguments") -notlike '--*')
    }
    Invoke-SolaInversion @problem @grid | Export-SolaData one-machine.fits
    Remove-Item Sola, logs, "$env:STAND_IN/local.queue" -Recurse
    Pop-Location
}

[IO.Compression.ZipFile]::CreateFromDirectory($jobs, $Destination, 'SmallestSize', $false)
Remove-Item -LiteralPath $env:STAND_IN -Recurse
