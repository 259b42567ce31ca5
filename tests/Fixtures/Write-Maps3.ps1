# Made v3/maps.* and v3/means.*. Run it in that folder, with Sola imported.
$measurements = New-SolaMeasurement -Filter f -Geometry oi, ew, ns -Distance 10
$kernel = $measurements | New-SolaKernel -PixelSize 3 -Size 15 -MaximumDepth 4 -LayerCount 6
$noise = $measurements | New-SolaNoise -PixelSize 3 -Size 15
$inversion = New-SolaTarget 1 -Quantity vx -Fwhm 20 -DepthFwhm 2 | Invoke-SolaInversion -Kernel $kernel -Noise $noise
$maps = foreach ($west in -20, 30) {
    New-SolaTravelTime $kernel -UniformFlow 40 -Noise $noise -Seed 1 -Size 6, 5 -Longitude (100 + $west) -Latitude 20 `
        -FromMeridian $west -RotationRate 440 | Get-SolaMap $inversion -Periodic
}
foreach ($extension in 'fits', 'h5') {
    $maps[0], $maps[1], ($maps[0] * 2) | Export-SolaData "maps.$extension"
    $maps | Measure-SolaMap -By Latitude | Export-SolaData "means.$extension"
}
