BeforeAll {
    Import-Module "$PSScriptRoot/../../out/Sola"
    Push-Location $TestDrive
    $script:cube = New-SolaCube -Size 40 -Hours 6 -Seed 1 -Spectrum (Get-SolaSpectrum) -Background 0.3
}

AfterAll {
    Pop-Location
}

Describe 'Wave spectra' {
    It 'finds the spectrum that a cube was simulated with' {
        $rows = (Get-SolaSpectrum), ($cube | Measure-SolaSpectrum) | ForEach-Object {
            $_.Ridges | Where-Object { $_.Order -eq 2 -and $_.Wavenumber -eq 0.9 }
        }
        $rows[1].Frequency - $rows[0].Frequency | ForEach-Object { [Math]::Abs($_) } | Should -BeLessThan 0.005
        [Math]::Abs($rows[1].LineWidth / $rows[0].LineWidth - 1) | Should -BeLessThan 0.15
    }

    It 'saves, reads and draws one' {
        $spectrum = $cube | Measure-SolaSpectrum -Periodic
        foreach ($file in 'spectrum.fits', 'spectrum.h5') {
            $spectrum | Export-SolaData $file
            Get-SolaSpectrum $file | Should -Be $spectrum
        }
        (Import-SolaData spectrum.fits), (Get-SolaSpectrum) | Export-SolaPlot spectra.png
        (Get-Item spectra.png).Length | Should -BeGreaterThan 50kb
    }

    It 'reads its own rows back from Export-Csv' {
        (Get-SolaSpectrum).Ridges | Export-Csv ridges.csv
        (Get-SolaSpectrum ridges.csv).PowerAt(0.9, 3.7) / (Get-SolaSpectrum).PowerAt(0.9, 3.7) |
            ForEach-Object { [Math]::Abs($_ - 1) } | Should -BeLessThan 0.03
    }

    It 'says what to do with a cube in place of a spectrum' {
        $cube | Export-SolaData cube.fits
        { Get-SolaSpectrum cube.fits -ErrorAction Stop } | Should -Throw '*Get-SolaCube*'
    }
}

Describe 'New-SolaCube' {
    It 'takes its size and pixel from a supergranulation' {
        $made = New-SolaCube ([Sola.Forward.Perturbation]::Supergranulation(18, 2)) -Hours 0.5 -Cadence 60
        $made.Width, $made.Height, $made.PixelSize, $made.Frames | Should -Be 18, 18, 2, 30
    }

    It 'makes a field of cells without a type name, and keeps its truth and its view' {
        $made = New-SolaCube -Supergranulation -Size 24 -Speed 80 -Hours 0.2 -Inclination 40 -Azimuth -90
        $squares = 'vx', 'vy' | ForEach-Object { $made.Truth.Map($_, 0, 24, 24, 1.46).ToArray() } |
            ForEach-Object { $_ * $_ } | Measure-Object -Average
        [Math]::Round([Math]::Sqrt($squares.Average) / 80, 1) | Should -Be 1
        $made | Export-SolaData slanted.fits
        $seen = (Get-SolaCube slanted.fits).Observation
        $seen.Inclination, $seen.Azimuth | Should -Be 40, 270
    }

    It 'takes an array with its heights' {
        $flow = [double[, , ]]::new(2, 10, 12)
        $flow[0, 3, 4] = 200
        $common = @{ Hours = 0.2; Seed = 1 }
        $moving = New-SolaCube $flow -Quantity vy -Height 0, -3 @common
        $moving.Values.Shape | Should -Be 16, 10, 12
        $moving.Values[5, 3, 4] | Should -Not -Be (New-SolaCube -Size 12, 10 @common).Values[5, 3, 4]
        { New-SolaCube $flow -Quantity vy @common } | Should -Throw '*-Height*'
    }

    It 'wraps values' {
        $values = ((1, 2, 3), (4, 5, 6)), ((7, 8, 9), (10, 11, 12))
        $made = New-SolaCube -Values $values -AxisOrder t, y, x -PixelSize 1.5 -Cadence 30
        $made.Values[1, 0, 2], $made.PixelSize, $made.Cadence | Should -Be 9, 1.5, 30
    }
}
