<#
.SYNOPSIS
Runs every method on the same simulated Sun, and prints the error against the truth, the noise and the time of each.

.DESCRIPTION
Waves are stepped through a known field of supergranules, and their travel times are measured once. Every method then
maps vx and vy at one depth, with the same noise, so the error shows what each makes of that noise. The last row is
SOLA on holographic measurements of the same waves. Ring diagrams are left out, since Sola does not fit the rings.

.PARAMETER Depth
In Mm.

.PARAMETER NoiseLevel
The noise of one pixel, in m/s.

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
    [double] $NoiseLevel = 30,
    [int] $Shifts = 6,
    [int] $Seed = 1,
    [switch] $Quick,
    [switch] $PassThru
)

$ErrorActionPreference = 'Stop'
if (-not (Get-Module Sola)) {
    Import-Module "$PSScriptRoot/../out/Sola"
}

$size, $distances, $foci = $Quick ? (48, 8, 2) : (96, (8, 14, 20), (1, 2, 3))
$filters = $Quick ? ('f', 'p1') : ('f', 'p1', 'p2')
$box = $Quick ? @{ Size = 35; MaximumDepth = 8; LayerCount = 12 } : @{}
$truth = [Sola.Forward.Perturbation]::Supergranulation($size, 1.46, 150, $Seed)
$cube = New-SolaCube $truth -Hours 24 -Seed $Seed

# The travel times, and the kernels and noise that go with them.
function Measure-Sun([object[]] $Measurement) {
    $times = $cube | Measure-SolaTravelTime -Measurement $Measurement -Periodic
    $times, @{ Kernel = New-SolaKernel -TravelTime $times @box; Noise = New-SolaNoise -TravelTime $times }
}

$tau, $inputs = Measure-Sun (New-SolaMeasurement -Filter $filters -Geometry oi, ew, ns -Distance $distances)
$holoTau, $holoInputs = Measure-Sun (New-SolaMeasurement -Geometry holo-oi, holo-ew, holo-ns -FocusDepth $foci)
$targets = New-SolaTarget $Depth -Quantity vx, vy -Fwhm 10 -DepthFwhm 2
$layer = $inputs + @{ Depth = $Depth; Quantity = 'vx', 'vy'; HorizontalSmoothing = 10; DepthSmoothing = 2 }

# Least squares has no -NoiseLevel. Its noise falls nearly as a power of mu, so secants find the level quickly.
function Find-Mu([hashtable] $Option, [double] $Level) {
    $mu, $slope, $last = 1e-6, -0.5, $null
    foreach ($try in 1..10) {
        $excess = [Math]::Log((Invoke-SolaRlsInversion @layer @Option -Mu $mu)[0].Noise / $Level)
        if ([Math]::Abs($excess) -lt 0.01) {
            return $mu
        }
        if ($last) {
            $slope = ($excess - $last.Excess) / [Math]::Log($mu / $last.Mu)
        }
        $last = @{ Mu = $mu; Excess = $excess }
        $mu *= [Math]::Exp(-$excess / $slope)
    }
    throw "No mu gives least squares a noise of $Level m/s."
}

function Invoke-Ola([hashtable] $Option, [hashtable] $Pair = $inputs, [object] $Times = $tau) {
    $targets | Invoke-SolaInversion @Pair @Option -NoiseLevel $NoiseLevel | Get-SolaMap $Times -Periodic
}

function Invoke-Fit([hashtable] $Option) {
    Invoke-SolaRlsInversion @layer @Option -TravelTime $tau -Periodic
}

# A disc of 30 Mm, as over a sunspot.
$disc = foreach ($y in 1..$size) {
    , @(foreach ($x in 1..$size) { $tau.PixelSize * [double]::Hypot($x - 0.4 * $size, $y - 0.6 * $size) -le 15 })
}
$plain, $conserving = @{}, @{ MassConserving = $true }
$plain.Mu = Find-Mu $plain $NoiseLevel
$conserving.Mu = Find-Mu $conserving $NoiseLevel
$near = @{ Shifts = $Shifts }
$methods = [ordered] @{
    'SOLA'                           = { Invoke-Ola @{} }
    'SOLA, mass-conserving'          = { Invoke-Ola @{ MassConserving = $true } }
    'Real-space SOLA'                = { Invoke-Ola ($near + @{ Method = 'RealSpace' }) }
    'Classical OLA'                  = { Invoke-Ola ($near + @{ Method = 'Classical' }) }
    '(2+1)D OLA'                     = { Invoke-Ola @{ Method = 'Separable' } }
    'Least squares'                  = { Invoke-Fit $plain }
    'Least squares, mass-conserving' = { Invoke-Fit $conserving }
    'LSQR'                           = { Invoke-Fit ($plain + @{ Method = 'Lsqr' }) }
    'LSQR, with a disc masked'       = { Invoke-Fit ($plain + @{ Method = 'Lsqr'; Mask = $disc }) }
    'SOLA, from holography'          = { Invoke-Ola @{} $holoInputs $holoTau }
}

$flow = 'vx', 'vy' | ForEach-Object { $truth.Map($_, $Depth, $size, $size, $tau.PixelSize).ToArray() }
$rows = foreach ($name in $methods.Keys) {
    $clock = [Diagnostics.Stopwatch]::StartNew()
    $maps = & $methods[$name]
    $seconds = $clock.Elapsed.TotalSeconds

    $found = $maps | ForEach-Object { $_.Values.ToArray() }
    $both = $own = $wanted = 0.0
    for ($i = 0; $i -lt $flow.Count; $i++) {
        $both += $found[$i] * $flow[$i]
        $own += $found[$i] * $found[$i]
        $wanted += $flow[$i] * $flow[$i]
    }
    [pscustomobject] @{
        Method       = $name
        Truth        = [Math]::Sqrt($wanted / $flow.Count)
        Error        = [Math]::Sqrt(($own - 2 * $both + $wanted) / $flow.Count)
        Noise        = $maps[0].Noise
        Correlation  = $both / [Math]::Sqrt($own * $wanted)
        ReachedDepth = $maps[0].ReachedDepth
        ReachedFwhm  = $maps[0].ReachedFwhm
        Seconds      = $seconds
    }
}

if ($PassThru) {
    return $rows
}

'vx and vy at {0} Mm, whose true rms is {1:F0} m/s, from a day of {2} x {2} Dopplergrams measured in {3} ways.' -f
    $Depth, $rows[0].Truth, $size, $tau.Measurements.Count
$rows | Format-Table @(
    'Method'
    foreach ($name in 'Error', 'Noise') { @{ Expression = $name; FormatString = 'F1' } }
    @{ Expression = 'Correlation'; FormatString = 'F2' }
    @{ Label = 'Depth'; Expression = 'ReachedDepth'; FormatString = 'F1' }
    @{ Label = 'Width'; Expression = 'ReachedFwhm'; FormatString = 'F1' }
    @{ Expression = 'Seconds'; FormatString = 'F1' }
)
'Error is the rms of map minus truth in m/s, so it holds the blur as well as the noise.'
"Depth and Width are the averaging kernel's, in Mm. The time of least squares leaves out the search for mu."
