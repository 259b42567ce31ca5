<#
.SYNOPSIS
Times least squares by LSQR on 27 travel-time maps with a masked disc, and compares it with filling the disc.

.DESCRIPTION
The Sun is a pattern of supergranules with noise, under a disc 30 Mm across. The time covers the whole call: 27 maps
(vx, vy and vz at nine depths), their error bars and their coverage. The maps are not taken as periodic. It fails unless
LSQR is nearer to the true vx and vy than the multichannel method within 10 Mm of the disc, and, at the default size,
takes under a minute.

.PARAMETER Size
The side of the travel-time maps, in pixels.

.PARAMETER Mu
The weight of the penalty. A smaller one takes more steps.
#>
[CmdletBinding()]
param([ValidateRange(96, 1024)] [int] $Size = 256, [double] $Mu = 1e-6)

$ErrorActionPreference = 'Stop'
$ProgressPreference = 'SilentlyContinue'
Import-Module "$PSScriptRoot/../out/Sola"
. "$PSScriptRoot/Cases.ps1"

$measurements = New-SolaMeasurement -Filter f, p1, p2 -Geometry oi, ew, ns -Distance 8, 14, 20
$inputs = @{ Kernel = $measurements | New-SolaKernel; Noise = $measurements | New-SolaNoise }
$pixel = $inputs.Kernel.PixelSize
$sun = [Sola.Forward.Perturbation]::Supergranulation($Size, $pixel)
$tau = New-SolaTravelTime @inputs -Perturbation $sun -Size $Size -Seed 1

$mask = [bool[, ]]::new($Size, $Size)
$holed = $tau.Values.ToArray()
$beside = foreach ($at in 0..($Size * $Size - 1)) {
    $y, $x = [Math]::Floor($at / $Size), ($at % $Size)
    $radius = $pixel * [double]::Hypot($x - 0.45 * $Size, $y - 0.55 * $Size)
    if ($radius -le 15) {
        $mask[$y, $x] = $true
        for ($i = $at; $i -lt $holed.Length; $i += $Size * $Size) { $holed[$i] = [double]::NaN }
    }
    elseif ($radius -le 25) { $at }
}
$planes = [double[, , ]]::new($measurements.Count, $Size, $Size)
[Buffer]::BlockCopy($holed, 0, $planes, 0, 8 * $holed.Length)
$withGap = New-SolaTravelTime -Values $planes -PixelSize $pixel -Name $tau.Measurements

function Measure-Error([object[]] $Map, [int[]] $Pixel) {
    $squares = foreach ($flow in $Map | Where-Object { $_.Depth -eq 1 -and $_.Quantity -ne 'vz' }) {
        $found = $flow.Values.ToArray()
        $truth = $sun.Map($flow.Quantity, 1, $flow.Width, $flow.Height, $flow.PixelSize).ToArray()
        foreach ($at in $Pixel) { [Math]::Pow($found[$at] - $truth[$at], 2) }
    }
    [Math]::Sqrt(($squares | Measure-Object -Average).Average)
}

$fit = $inputs + @{ Mu = $Mu; MassConserving = $true }
$watch = [Diagnostics.Stopwatch]::StartNew()
$maps = Invoke-SolaRlsInversion @fit -TravelTime $tau -Method Lsqr -Mask $mask -Depth 0, 0.5, 1, 1.5, 2, 3, 4, 5, 6
$seconds = $watch.Elapsed.TotalSeconds
$peak = [Diagnostics.Process]::GetCurrentProcess().PeakWorkingSet64
$weights = Invoke-SolaRlsInversion @fit -Depth 1 -Quantity vx, vy
$errors = [ordered] @{
    'LSQR, with the disc left out'         = Measure-Error $maps $beside
    'Multichannel, with the disc filled'   = Measure-Error ($weights | Get-SolaMap $withGap) $beside
    'Multichannel, with no pixel left out' = Measure-Error ($weights | Get-SolaMap $tau) $beside
}

'{0} maps from {1} travel-time maps of {2} x {2} took {3:F1} s and {4:F1} GB, on {5} cores of {6}.' -f $maps.Count,
    $measurements.Count, $Size, $seconds, ($peak / 1GB), [Environment]::ProcessorCount, (Get-ProcessorName)
$errors.GetEnumerator() | Format-Table @{ Name = 'Beside the disc, at 1 Mm'; Expression = 'Key' },
    @{ Name = 'Error (m/s)'; Expression = 'Value'; FormatString = 'F1' }
if (-not ($errors[0] -lt $errors[1])) {
    throw 'LSQR is no nearer to the truth than filling the disc.'
}
if ($Size -eq 256 -and $seconds -ge 60) {
    throw 'LSQR took a minute or more.'
}
