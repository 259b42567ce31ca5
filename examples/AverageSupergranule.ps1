<#
.SYNOPSIS
Finds the flow under the average supergranule of some synthetic days, and compares it with the truth.

.DESCRIPTION
One cell's flow is lost in the noise a few Mm down, and the mean of hundreds is not. For observations, replace the
synthetic days with the travel times of any quiet patches. docs/averages.md explains the stack.

.PARAMETER OutputPath
The folder for the picture. That of an earlier run is replaced.

.PARAMETER Days
How many days to stack. Each has cells of its own.

.PARAMETER PassThru
Returns the rows as objects, in place of the table.
#>
[CmdletBinding()]
param(
    [string] $OutputPath = "$PSScriptRoot/../out/examples",
    [ValidateRange(1, 1000)] [int] $Days = 20,
    [switch] $PassThru
)

$ErrorActionPreference = 'Stop'
if (-not (Get-Module Sola)) {
    Import-Module "$PSScriptRoot/../out/Sola"
}
$folder = (New-Item $OutputPath -ItemType Directory -Force).FullName
$pixel = 2
$side = 128
$stack = @{ Size = 47; Periodic = $true }

$measurements = New-SolaMeasurement -Filter f, p1, p2 -Geometry oi, ew, ns -Distance 12, 20
$kernel = $measurements | New-SolaKernel -PixelSize $pixel -LayerCount 24
$oneDay = $measurements | New-SolaNoise -PixelSize $pixel -Hours 24
$suns = 1..$Days | ForEach-Object { [Sola.Forward.Perturbation]::Supergranulation($side, $pixel, 150, $_) }
$tau = 1..$Days | ForEach-Object { New-SolaTravelTime $kernel $suns[$_ - 1] -Size $side -Noise $oneDay -Seed $_ }

$cell = $tau | Join-SolaTravelTime -Supergranule @stack
$maps = 1, 2, 3.5, 5 | New-SolaTarget -Quantity vx, vz -Fwhm 15 -DepthFwhm 2 |
    Invoke-SolaInversion -Kernel $kernel -Noise (New-SolaNoise -TravelTime $cell) |
    Get-SolaMap -TravelTime $cell
$maps | Export-SolaPlot "$folder/supergranule.png" -Cut x -Force

# The upflow is strongest at the centre, and the outflow about 10 Mm from it.
$middle = [int] [Math]::Floor($stack.Size / 2)
$rows = foreach ($map in $maps) {
    $offset = $map.Quantity -eq 'vx' ? 5 : 0
    $wholeDay = $map.Inversion | Get-SolaMap -TravelTime $tau[0] -Periodic
    $fields = $suns.ForEach{ $_.SeenBy($wholeDay) }
    $truth = $cell.Centres | ForEach-Object { $_.Weight * $fields[$_.Set][$_.Y, (($_.X + $offset) % $side)] }
    [pscustomobject] @{
        Quantity   = $map.Quantity
        Depth      = $map.Depth
        X          = $offset * $pixel
        Found      = $map.Values[$middle, ($middle + $offset)]
        Truth      = ($truth | Measure-Object -Sum).Sum
        Noise      = $map.Noise
        TotalError = $map.TotalError
    }
}
if ($PassThru) {
    return $rows
}
"The mean of $($cell.Centres.Count) cells, in m/s at X Mm from their centre:"
$rows | Format-Table
