BeforeAll {
    Import-Module "$PSScriptRoot/../../out/Sola"
    Import-Module "$PSScriptRoot/Support/Support.psm1"
    Push-Location -LiteralPath $TestDrive

    # A flow that is the same at every depth, and differs from tile to tile. One fit in each has failed.
    foreach ($longitude in 160, 175, 190) {
        foreach ($latitude in -30, -15) {
            Set-Content "tile_${longitude}_$latitude.out" @(
                "# output record = hmi.rdVfitsf_fd15[2096][180][$longitude.0][$latitude.0][$($longitude - 180).0]"
                '#n l ux d_ux uy d_uy fit'
                '3 300 9999 1 9999 1 2'
                foreach ($order in 0..2) {
                    300, 500, 800 | ForEach-Object { "$order $_ $($longitude - 150) $(-$latitude) $latitude 9 0" }
                }
            )
        }
    }
    $script:fits = Get-SolaRingFit tile_*.out
    $targets = 2, 4 | New-SolaTarget -Quantity vx, vy -DepthFwhm 3
    $script:tiles = $fits | ForEach-Object {
        $targets | Invoke-SolaInversion -Kernel $_.Kernel -Noise $_.Noise -Mu 1e-4 | Get-SolaMap $_.TravelTime
    }
    $script:maps = $tiles | Join-SolaMap
}

AfterAll {
    Pop-Location
}

Describe 'Ring diagrams' {
    It 'shows each tile on a line, with its count of failed fits' {
        $fits | Should -HaveCount 6
        $fits | Out-String -Width 80 | Should -Match '(?m)^ +175\.0 +-30\.0 +9 +1 +0 +0 1\.0 1\.0 +tile_175_-30\.out'
    }

    It 'goes on after a file that is no table of fits' {
        Set-Content notes.txt 'No fits today.'
        Get-SolaRingFit notes.txt, tile_160_-15.out -ErrorVariable failure 2>$null | Should -HaveCount 1
        $failure.FullyQualifiedErrorId | Should -BeLike 'NotRingFits,*'
    }

    It 'makes a map of each target, with west to the right and north up' {
        $maps.ForEach{ "$($_.Target)" } | Should -Be 'vx at 2 Mm', 'vy at 2 Mm', 'vx at 4 Mm', 'vy at 4 Mm'
        $maps[2].Values.ToArray().ForEach{ [Math]::Round($_, 6) } | Should -Be 10, 25, 40, 10, 25, 40
        $maps[3].Values.ToArray().ForEach{ [Math]::Round($_, 6) } | Should -Be -30, -30, -30, -15, -15, -15
        $maps[0].PixelNoise[0, 0] | Should -BeGreaterThan $maps[0].PixelNoise[1, 0]
    }

    It 'saves, loads and plots the fits, a profile and the maps' {
        $fits | Export-SolaData fits.fits
        $loaded = Import-SolaData fits.fits
        $loaded.Longitude | Should -Be $fits.Longitude
        @($loaded[0]) + $tiles[0..3] + $maps | Export-SolaPlot rings.svg
        $picture = Get-Content rings.svg -Raw
        '9 of 10 fits', 'depth reached', 'latitude \(' | ForEach-Object { $picture | Should -Match $_ }
    }

    It 'writes maps whose pixels astropy puts on their tiles' {
        $maps | Export-SolaData maps.fits
        $code = @'
import sys, warnings
from astropy.io import fits
from astropy.wcs import WCS
warnings.simplefilter("ignore")
where = WCS(fits.getheader(sys.argv[1]), naxis=2)
for pixel in (0, 0), (2, 1):
    print("%.3f %.3f" % tuple(where.wcs_pix2world(*pixel, 0)))
'@
        Invoke-Python $code maps.fits | Should -Be '160.000 -30.000', '190.000 -15.000'
    }
}
