<#
.SYNOPSIS
Times the whole job beside NumPy: a new process that reads kernels, noise and travel times, and writes 30 maps.

.DESCRIPTION
NumPy solves the periodic problem, which is less work than Sola's default, compact weights. Sola solves that once too,
and the benchmark fails unless those maps agree with NumPy's. docs/performance.md describes the cases.
#>
[CmdletBinding()]
param(
    [ValidateSet('born', 'flows', 'survey', 'few')]
    [string[]] $Case = ('born', 'flows', 'survey', 'few'),

    # The side of the travel-time maps, in pixels.
    [ValidateRange(256, 2048)]
    [int] $Size = 512,

    [ValidateRange(1, 100)]
    [int] $Runs = 3,

    # Holds both sides to AVX2, on a processor that has AVX-512.
    [switch] $Avx2,

    # Leaves out the periodic run, and with it the comparison of the maps.
    [switch] $Brief
)

$ErrorActionPreference = 'Stop'
. "$PSScriptRoot/Cases.ps1"
$instructions = Select-InstructionSet -Avx2:$Avx2

function Measure-Job([string[]] $Argument) {
    $clock = [Diagnostics.Stopwatch]::StartNew()
    Invoke-Script "$PSScriptRoot/Invoke-MapJob.ps1" $Argument
    $clock.Elapsed.TotalSeconds
}

# NumPy's memory can push a large case out of the system's cache, and Sola alone would then wait for the disk.
function Read-Case([string] $Folder) {
    foreach ($file in Get-ChildItem -LiteralPath $Folder -Filter *.fits) {
        $stream = $file.OpenRead()
        $stream.CopyTo([IO.Stream]::Null)
        $stream.Dispose()
    }
}

$scratch = [IO.Directory]::CreateTempSubdirectory('sola-job').FullName
try {
    $table = foreach ($name in $Case) {
        $files = Get-Case $name
        if (-not $files) {
            Write-Warning "Skipped ${name}: ../shared/data is not there."
            continue
        }
        $job = Get-Content -LiteralPath $files.CaseFile -Raw | ConvertFrom-Json
        $baseline = $files.Folder, $files.CaseFile, "$scratch/tau.fits", "$scratch/numpy.fits"
        $own = $files.Folder, "$scratch/tau.fits", "$scratch/sola.fits", "$($job.quantities)", "$($job.depths)",
            $job.fwhm, $job.depthFwhm, $job.mu[0]
        Invoke-Python job.py ($baseline + '--write', $Size)

        # The sides take turns, so that a machine whose speed drifts treats them alike.
        $numPy, $compact = [double[]]::new($Runs), [double[]]::new($Runs)
        foreach ($run in 0..($Runs - 1)) {
            Read-Case $files.Folder
            $clock = [Diagnostics.Stopwatch]::StartNew()
            $library = Invoke-Python job.py $baseline
            $numPy[$run] = $clock.Elapsed.TotalSeconds
            Read-Case $files.Folder
            $compact[$run] = Measure-Job $own
        }

        $periodic = $difference = $null
        if (-not $Brief) {
            # Sola drops the rounding that breaks this case's symmetry, so the maps are compared on a copy without it.
            if ($name -eq 'flows') {
                Invoke-Python symmetrise.py $files.Folder, "$scratch/flows"
                $baseline[0] = $own[0] = "$scratch/flows"
                $null = Invoke-Python job.py $baseline
            }
            $periodic = Measure-Job ($own + $job.gridSize)
            $difference = [double] (Invoke-Python job.py ($baseline + '--compare', "$scratch/sola.fits"))
            if (-not ($difference -lt 1e-6)) {
                throw "In $name, the periodic problem's maps differ from NumPy's by $difference."
            }
        }
        [pscustomobject] @{
            Case          = $name
            'NumPy(s)'    = '{0:F2}' -f (Get-Median $numPy)
            'Sola(s)'     = '{0:F2}' -f (Get-Median $compact)
            Ratio         = '{0:F1}' -f ((Get-Median $numPy) / (Get-Median $compact))
            'Periodic(s)' = '{0:F1}' -f $periodic
            Agreement     = '{0:0e+0}' -f $difference
        }
    }
}
finally {
    Remove-Item -LiteralPath $scratch -Recurse
}

'{0}, {1} cores. Maps of {2} x {2}.' -f (Get-ProcessorName), [Environment]::ProcessorCount, $Size
"Sola uses $instructions. The baseline is $library."
$table | Format-Table
