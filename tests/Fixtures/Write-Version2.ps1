# How the files in v2 were made. It replaces none: they stand for files that users already have.
[CmdletBinding()]
param([string] $Destination = "$PSScriptRoot/v2")

$ErrorActionPreference = 'Stop'
$WarningPreference = 'SilentlyContinue'
Import-Module "$PSScriptRoot/../../out/Sola"
$folder = [IO.Directory]::CreateDirectory($Destination).FullName
$scratch = [IO.Directory]::CreateTempSubdirectory('sola-fixtures').FullName

# Frames of MDI's older kind, of which the third is missing.
foreach ($minute in 0, 1, 3) {
    $cards = [ordered] @{
        SIMPLE = 'T'; BITPIX = 8; NAXIS = 2; NAXIS1 = 48; NAXIS2 = 60; X0 = 23.4; Y0 = 30.2; R_SUN = 22; SOLAR_P = 3
        OBS_L0 = 120; OBS_B0 = -4; OBS_DIST = 1; T_REC = "'1999.05.06_07:0${minute}:00_TAI'"
    }
    $lines = $cards.GetEnumerator().ForEach{ '{0,-8}= {1}' -f $_.Key, "$($_.Value)" } + 'END'
    $header = (-join $lines.ForEach('PadRight', 80)).PadRight(2880)
    $pixels = 1..2880 | ForEach-Object { ($_ + $minute) % 97 }
    [IO.File]::WriteAllBytes("$scratch/frame$minute.fits", [Text.Encoding]::ASCII.GetBytes($header) + $pixels)
}
foreach ($longitude in 165, 180) {
    Set-Content "$scratch/tile$longitude.out" @(
        "# output record = hmi.rdVfitsf_fd15[2096][180][$longitude][-15.0][$($longitude - 180)]"
        '# n l ux d_ux uy d_uy'
        "0 700 4 $($longitude / 20) -8 20"
    )
}

$waves = New-SolaCube -UniformFlow 200 -Hours 2 -Size 24 -Seed 1
$times = $waves | Measure-SolaTravelTime -Measurement (New-SolaMeasurement f oi, ew 6) -Periodic
$problem = @{
    Kernel         = New-SolaKernel -TravelTime $times -Size 7 -LayerCount 3 -MaximumDepth 2
    Noise          = New-SolaNoise -TravelTime $times -Size 7
    MassConserving = $true
}
$pair = @{ Kernel = $problem.Kernel; Noise = $problem.Noise }
$target = New-SolaTarget -Depth 1 -Quantity vx -Fwhm 4 -DepthFwhm 2
$inversion = $target | Invoke-SolaInversion @problem -Mu 1e-7
$fits = Get-SolaRingFit "$scratch/tile*.out"
$objects = @{
    cube        = ConvertTo-SolaCube "$scratch/frame*.fits" -Longitude 110 -Latitude 12 -Size 4 -PixelSize 30
    spectrum    = $waves | Measure-SolaSpectrum
    traveltimes = $times
    kernels     = $problem.Kernel
    noise       = $problem.Noise
    inversions  = $inversion
    lcurve      = $target | Measure-SolaLCurve @problem -Mu 1e-8, 1e-7, 1e-6
    avgkernels  = $inversion | Get-SolaAveragingKernel
    maps        = $inversion | Get-SolaMap -TravelTime $times
    points      = New-SolaTarget 1 -Quantity vx
    classical   = $target | Invoke-SolaInversion @pair -Method Classical -Shifts 1 -Mu 1e-3
    lsqrmaps    = Invoke-SolaRlsInversion @problem -TravelTime $times -Method Lsqr -Mu 1e-6 -Depth 1 -Quantity vx
    ringfits    = $fits
    tilemaps    = $fits | ForEach-Object {
        New-SolaTarget 1 -Quantity vx -DepthFwhm 2 | Invoke-SolaInversion -Kernel $_.Kernel -Noise $_.Noise -Mu 1e-4 |
            Get-SolaMap $_.TravelTime
    } | Join-SolaMap
}
foreach ($name in $objects.Keys) {
    'fits', 'h5' | ForEach-Object { $objects[$name] | Export-SolaData "$folder/$name.$_" }
}
Remove-Item -LiteralPath $scratch -Recurse
