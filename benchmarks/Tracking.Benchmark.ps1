<#
.SYNOPSIS
Times ConvertTo-SolaCube on Rice-compressed frames of 4096 x 4096, beside astropy with SciPy's map_coordinates.

.DESCRIPTION
Both sides go from the files to a cube of 256 x 256 pixels of 1.46 Mm, on every core. Times are medians of warm runs.
It fails unless the two cubes agree, as far as their different smoothing lets them.

.PARAMETER Frames
The number of frames, of 15 MB each.

.PARAMETER Runs
Warm runs of each side.
#>
[CmdletBinding()]
param([ValidateRange(2, 2000)] [int] $Frames = 40, [ValidateRange(1, 100)] [int] $Runs = 3)

$ErrorActionPreference = 'Stop'
$ProgressPreference = 'SilentlyContinue'
Import-Module "$PSScriptRoot/../out/Sola"
. "$PSScriptRoot/Cases.ps1"

$folder = [IO.Directory]::CreateTempSubdirectory('sola-tracking').FullName
try {
    Invoke-Python track.py $folder, --write, $Frames
    $files = "$folder/frame*.fits"
    $one = foreach ($run in 0..$Runs) {
        (Measure-Command { ConvertTo-SolaCube $files -Longitude 60 -Latitude 15 }).TotalSeconds
    }
    $five = Measure-Command { ConvertTo-SolaCube $files -Longitude 30, 50, 70, 90, 110 -Latitude 15 }
    $peak = [Diagnostics.Process]::GetCurrentProcess().PeakWorkingSet64

    ConvertTo-SolaCube $files -Longitude 60 -Latitude 15 | Export-SolaData "$folder/cube.fits"
    $python = Invoke-Python track.py $folder, --compare, "$folder/cube.fits", --runs, ($Runs + 1) | ConvertFrom-Json
}
finally {
    Remove-Item -LiteralPath $folder -Recurse
}
if (-not ($python.difference -lt 0.1)) {
    throw "The cubes differ by $($python.difference) of the waves' amplitude."
}

$seconds = [ordered] @{
    'ConvertTo-SolaCube'               = Get-WarmMedian $one
    'ConvertTo-SolaCube, five patches' = $five.TotalSeconds
    $python.library                    = Get-WarmMedian $python.seconds
}
'{0} frames, {1} cores.' -f $Frames, [Environment]::ProcessorCount
$seconds.GetEnumerator() | Format-Table @(
    @{ Name = 'Job'; Expression = 'Key' }
    @{ Name = 'Seconds'; Expression = 'Value'; FormatString = 'F2' }
    @{ Name = 'Ratio'; Expression = { $_.Value / $seconds[0] }; FormatString = 'F1' }
)
'The first call took {0:F2} s, and the process at most {1:F0} MB.' -f $one[0], ($peak / 1MB)
"The cubes differ by {0:P1} of the waves' amplitude." -f $python.difference
