<#
.SYNOPSIS
Times the kernels and the noise of all 44 of HMI's measurements, and can compare Sola's travel times with JSOC's.

.PARAMETER Cube
The cube that JSOC's code measured, [640, 96, 96] at 0.12 degrees, or a larger one whose first corner that is.

.PARAMETER PipelineTimes
What it measured there, with all the rings of each annulus: [annulus 4, 5; mn, oi, ew, ns; y, x], in s.
#>
[CmdletBinding()]
param([string] $Cube, [string] $PipelineTimes = "$PSScriptRoot/../../shared/data/sun/hmi_pipeline_annuli.fits")

$ErrorActionPreference = 'Stop'
$ProgressPreference = 'SilentlyContinue'
Import-Module "$PSScriptRoot/../out/Sola"
. "$PSScriptRoot/Cases.ps1"
$pixel = 0.12 * 696 * [Math]::PI / 180

if ($Cube) {
    $folder = [IO.Directory]::CreateTempSubdirectory('sola-hmi').FullName
    try {
        Invoke-Python pipeline.py prepare, $Cube, $folder
        $part = Get-SolaCube "$folder/cube.fits" -PixelSize $pixel -Cadence 45 -AxisOrder t, y, x
        $annuli = New-SolaMeasurement -HmiAnnulus 4, 5 -Geometry mn, oi, ew, ns
        $part | Measure-SolaTravelTime -Measurement $annuli | Export-SolaData "$folder/tau.fits"
        Invoke-Python pipeline.py compare, "$folder/tau.fits", $PipelineTimes
    }
    finally {
        Remove-Item -LiteralPath $folder -Recurse
    }
    return
}

$measurement = New-SolaMeasurement -HmiAnnulus (1..11) -Geometry mn, oi, ew, ns
$waves = @{ Spectrum = Get-SolaSpectrum; PixelSize = $pixel }
$watch = [Diagnostics.Stopwatch]::StartNew()
$kernel = $measurement | New-SolaKernel @waves
$first = $watch.Elapsed.TotalSeconds
$noise = $measurement | New-SolaNoise @waves
$both = $watch.Elapsed.TotalSeconds
"On $([Environment]::ProcessorCount) cores of $(Get-ProcessorName), from a cold start:"
'Kernels {0}: {1:F1} s. Noise {2}: {3:F1} s.' -f $kernel.Values, $first, $noise.Values, ($both - $first)
'Together {0:F1} s. The aim is under 60.' -f $both
