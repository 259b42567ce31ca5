<#
.SYNOPSIS
Runs every method on the same simulated Sun, and prints how near each comes to the truth, and its time.

.DESCRIPTION
Waves are stepped through a known field of supergranules, and measured in Sola's own way and with ridge filters. Every
method then maps vx and vy at one depth. Those that take no signal are given the noise that the default map has.

.PARAMETER Depth
In Mm.

.PARAMETER Shifts
How many pixels the weights of real-space SOLA and classical OLA reach each way.

.PARAMETER Seed
Chooses the flow and the waves' sources.

.PARAMETER Quick
Takes a smaller Sun, fewer measurements and coarser kernels.

.PARAMETER PassThru
Gives the rows as objects, in place of the printed table.
#>
[CmdletBinding()]
param(
    [double] $Depth = 1,
    [int] $Shifts = 6,
    [int] $Seed = 1,
    [switch] $Quick,
    [switch] $PassThru
)

$ErrorActionPreference = 'Stop'
if (-not (Get-Module Sola)) {
    Import-Module "$PSScriptRoot/../out/Sola"
}

$size = $Quick ? 48 : 96
$box = $Quick ? @{ Size = 35; MaximumDepth = 8; LayerCount = 12 } : @{}
$truth = [Sola.Forward.Perturbation]::Supergranulation($size, 1.46, 150, $Seed)
$cube = New-SolaCube $truth -Hours 24 -Seed $Seed

# The travel times, and the kernels and noise that go with them.
function Measure-Sun([object[]] $Measurement) {
    $times = $cube | Measure-SolaTravelTime -Measurement $Measurement -Periodic
    $times, @{ Kernel = New-SolaKernel -TravelTime $times @box; Noise = New-SolaNoise -TravelTime $times }
}

$chosen = $Quick ? (New-SolaMeasurement -Geometry holo-oi, holo-ew, holo-ns -FocusDepth 1.5) : (New-SolaMeasurement)
$filters, $distances = $Quick ? (('f', 'p1'), 8) : (('f', 'p1', 'p2'), (8, 14, 20))
$tau, $inputs = Measure-Sun $chosen
$ridgeTau, $ridgeInputs = Measure-Sun (New-SolaMeasurement -Filter $filters -Geometry oi, ew, ns -Distance $distances)
$targets = New-SolaTarget $Depth -Quantity vx, vy -Fwhm 10 -DepthFwhm 2

function Invoke-Ola([hashtable] $Option, [hashtable] $Pair = $inputs, [object] $Times = $tau) {
    $targets | Invoke-SolaInversion @Pair @Option | Get-SolaMap $Times -Periodic
}

function Invoke-Fit([hashtable] $Option) {
    Invoke-SolaRlsInversion @inputs @Option -TravelTime $tau -Periodic -Depth $Depth -Quantity vx, vy
}

# A disc of 30 Mm, as over a sunspot.
$disc = foreach ($y in 1..$size) {
    , @(foreach ($x in 1..$size) { $tau.PixelSize * [double]::Hypot($x - 0.4 * $size, $y - 0.6 * $size) -le 15 })
}
$level = @{ NoiseLevel = (Invoke-Ola @{})[0].Noise }
$reach = @{ Shifts = $Shifts }
$methods = [ordered] @{
    'SOLA'                     = { Invoke-Ola @{} }
    'SOLA, fitted signal'      = { Invoke-Ola @{ Signal = $tau | Measure-SolaSignal @inputs } }
    "SOLA, the paper's cost"   = { Invoke-Ola $level }
    'Real-space SOLA'          = { Invoke-Ola ($reach + @{ Method = 'RealSpace' }) }
    'Classical OLA'            = { Invoke-Ola ($level + $reach + @{ Method = 'Classical' }) }
    'Least squares'            = { Invoke-Fit @{} }
    'LSQR, with a disc masked' = { Invoke-Fit @{ Mask = $disc } }
    'SOLA, from ridges'        = { Invoke-Ola @{} $ridgeInputs $ridgeTau }
    '(2+1)D OLA, from ridges'  = { Invoke-Ola @{ Method = 'Separable' } $ridgeInputs $ridgeTau }
}

function Compare-Value([double[]] $Found, [double[]] $Wanted) {
    $both = $own = $power = 0.0
    for ($i = 0; $i -lt $Wanted.Count; $i++) {
        $both += $Found[$i] * $Wanted[$i]
        $own += $Found[$i] * $Found[$i]
        $power += $Wanted[$i] * $Wanted[$i]
    }
    @{
        Truth       = [Math]::Sqrt($power / $Wanted.Count)
        Error       = [Math]::Sqrt(($own - 2 * $both + $power) / $Wanted.Count)
        Slope       = $both / $power
        Correlation = $both / [Math]::Sqrt($own * $power)
    }
}

$flow = 'vx', 'vy' | ForEach-Object { $truth.Map($_, $Depth, $size, $size, $tau.PixelSize).ToArray() }
$rows = foreach ($name in $methods.Keys) {
    $clock = [Diagnostics.Stopwatch]::StartNew()
    $maps = & $methods[$name]
    $seconds = $clock.Elapsed.TotalSeconds

    $found = $maps | ForEach-Object { $_.Values.ToArray() }
    $aimed = Compare-Value $found ($maps | ForEach-Object { $truth.SeenBy($_).ToArray() })
    [pscustomobject] ((Compare-Value $found $flow) + @{
            Method  = $name
            Noise   = $maps[0].Noise
            OverBar = $aimed.Error / $maps[0].TotalError
            Seconds = $seconds
            Aimed   = $aimed
            Map     = $maps[0]
        })
}

if ($PassThru) {
    return $rows
}

'vx and vy at {0} Mm, whose true rms is {1:F0} m/s, from a day of {2} x {2} Dopplergrams measured in {3} ways.' -f
    $Depth, $rows[0].Truth, $size, $tau.Measurements.Count
$rows | Format-Table @(
    'Method'
    foreach ($name in 'Error', 'Noise', 'Seconds') { @{ Expression = $name; FormatString = 'F1' } }
    foreach ($name in 'Slope', 'Correlation', 'OverBar') { @{ Expression = $name; FormatString = 'F2' } }
)
'Error is the rms of map minus flow in m/s, so it holds the blur as well as the noise.'
"OverBar is the error against the flow as the method's own target sees it, over TotalError."
