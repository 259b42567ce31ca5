<#
.SYNOPSIS
Times the example of Jackiewicz et al. (2012) by both methods, and fails unless Fourier space is 100 times faster.

.DESCRIPTION
One job on both sides: from the kernel and noise in memory to the weights in real space, their misfit and their noise,
at mu = 0.01. The real-space method has 45 shifts, an 8281 x 8281 system. Seconds is the median in a warm
process, and FirstSeconds the first call, which compiles the code too.

.PARAMETER Repeat
How many times the real-space method is timed. The Fourier method is timed 100 times as often, to fill about as long.
#>
[CmdletBinding()]
param([ValidateRange(1, 100)] [int] $Repeat = 3)

$ErrorActionPreference = 'Stop'
Import-Module "$PSScriptRoot/../out/Sola"
$problem = & "$PSScriptRoot/../examples/Get-PaperProblem.ps1"

function Measure-Method([string] $Name, [hashtable] $Option, [int] $Count) {
    $seconds = foreach ($run in 0..$Count) {
        $clock = [Diagnostics.Stopwatch]::StartNew()
        $inversion = $problem.Target |
            Invoke-SolaInversion -Kernel $problem.Kernel -Noise $problem.Noise -Mu 0.01 @Option
        $null = $inversion.Weights.ToArray()
        $clock.Elapsed.TotalSeconds
    }
    [pscustomobject] @{
        Method         = $Name
        FirstSeconds   = $seconds[0]
        Seconds        = @($seconds[1..$Count] | Sort-Object)[[Math]::Floor($Count / 2)]
        RelativeMisfit = $inversion.RelativeMisfit
        Noise          = $inversion.Noise
    }
}

$fourier = Measure-Method 'Fourier' @{ GridSize = 192 } (100 * $Repeat)
$realSpace = Measure-Method '45 shifts' @{ Method = 'RealSpace'; Shifts = 45 } $Repeat
$columns = 'Method', 'FirstSeconds', 'Seconds', 'RelativeMisfit', 'Noise' |
    ForEach-Object { @{ Expression = "$_"; FormatString = 'G4' } }
$fourier, $realSpace | Format-Table $columns

$ratio = $realSpace.Seconds / $fourier.Seconds
'The Fourier method is {0:F0} times faster, on {1} cores.' -f $ratio, [Environment]::ProcessorCount
if ($ratio -lt 100) {
    throw 'The paper found a factor of 100.'
}
