BeforeAll {
    Import-Module "$PSScriptRoot/../../out/Sola"
    Import-Module "$PSScriptRoot/Support/Support.psm1"
    Copy-SampleData $TestDrive
    Push-Location $TestDrive

    $script:fit = @{ Kernel = 'kernels.fits'; Noise = 'noise.fits'; Mu = 1e-6; Depth = 1; Quantity = 'vx' }
    $script:tau = Get-SolaTravelTime tau.fits

    # A disc of 30 Mm on the western flank of the supergranule, and the pixels within 7 Mm of it.
    $script:disc = [bool[, ]]::new(64, 64)
    $script:beside = foreach ($at in 0..4095) {
        $y, $x = ($at -shr 6), ($at % 64)
        $radius = $tau.PixelSize * [double]::Hypot($x - 44, $y - 35)
        $disc[$y, $x] = $radius -le 15
        if ($radius -gt 15 -and $radius -le 22) { $at }
    }

    function Hide-Disc([Sola.Data.TravelTimeMaps] $Times) {
        $values = $Times.Values.ToArray()
        foreach ($at in (0..4095).Where{ $disc[($_ -shr 6), ($_ % 64)] }) {
            for ($i = $at; $i -lt $values.Length; $i += 4096) { $values[$i] = [double]::NaN }
        }
        $planes = [double[, , ]]::new($Times.Measurements.Count, 64, 64)
        [Buffer]::BlockCopy($values, 0, $planes, 0, 8 * $values.Length)
        New-SolaTravelTime -Values $planes -PixelSize $Times.PixelSize -Name $Times.Measurements
    }

    function Get-Distance([Sola.Data.NumericArray] $First, [Sola.Data.NumericArray] $Second, [int[]] $Pixel = 0..4095) {
        $one, $other = $First.ToArray(), $Second.ToArray()
        $sum = 0.0
        foreach ($at in $Pixel) { $sum += [Math]::Pow($one[$at] - $other[$at], 2) }
        [Math]::Sqrt($sum / $Pixel.Count)
    }

    $script:quick = $fit + @{ TravelTime = $tau; Periodic = $true; Realizations = 8 }
    $script:masked = Invoke-SolaRlsInversion @quick -Mask $disc
}

AfterAll {
    Pop-Location
}

Describe 'Least squares by LSQR' {
    It 'equals the multichannel method on a whole periodic map' {
        $whole = $fit + @{ TravelTime = $tau; Periodic = $true; MassConserving = $true; DepthSmoothing = 2 }
        $expected = Invoke-SolaRlsInversion @whole -Method Multichannel -GridSize 64
        $map = Invoke-SolaRlsInversion @whole -Method Lsqr

        Get-Distance $map.Values $expected.Values | Should -BeLessThan (1e-9 * $expected.Scatter)
        [Math]::Abs($map.PixelNoise[5, 9] / $expected.Noise - 1) | Should -BeLessThan 1e-9
    }

    It 'is nearer to the truth beside a masked disc than filling by the mean' {
        $sun = [Sola.Forward.Perturbation]::Supergranulation(64, $tau.PixelSize, 300)
        $times = Hide-Disc (New-SolaTravelTime kernels.fits $sun -Noise noise.fits -Seed 1 -Size 64)
        $truth = $sun.Map('vx', 1, 64, 64, $tau.PixelSize)
        $both = $fit + @{ TravelTime = $times; Periodic = $true; MassConserving = $true }

        $left = Invoke-SolaRlsInversion @both -Method Lsqr -Realizations 8
        $filled = Invoke-SolaRlsInversion @both

        Get-Distance $left.Values $truth $beside | Should -BeLessThan (Get-Distance $filled.Values $truth $beside)
    }

    It 'treats NaN as it treats the mask' {
        $map = Invoke-SolaRlsInversion @fit -TravelTime (Hide-Disc $tau) -Periodic -Method Lsqr -Realizations 8

        Get-Distance $map.Values $masked.Values | Should -Be 0
    }

    It 'takes the mask as <_>' -ForEach 'rows', 'a map', 'a file' {
        $rows = foreach ($y in 0..63) { , @(foreach ($x in 0..63) { $disc[$y, $x] ? 2 : 0 }) }
        $mask = $_ -eq 'rows' ? $rows : (New-SolaTravelTime -Values $rows -PixelSize $tau.PixelSize -AxisOrder y, x)
        if ($_ -eq 'a file') {
            $mask | Export-SolaData mask.fits
            $mask = 'mask.fits'
        }

        $map = Invoke-SolaRlsInversion @quick -Mask $mask -WarningAction Stop

        Get-Distance $map.Values $masked.Values | Should -Be 0
    }

    It 'gives maps that are saved, plotted and appraised' {
        $masked | Export-SolaData masked.fits
        $masked | Export-SolaPlot masked.svg
        $read = Import-SolaData masked.fits

        $read.Settings.Method | Should -Be Lsqr
        $read.Settings.Realizations | Should -Be 8
        Get-Distance $read.PixelNoise $masked.PixelNoise | Should -Be 0
        $read.PixelNoise[35, 44] | Should -BeLessThan (0.5 * $read.PixelNoise[3, 12])
        Get-Content masked.svg -Raw | Should -Match 'from 8 realisations'
        ($masked | Get-SolaAveragingKernel).ReachedDepth | Should -Be $masked.ReachedDepth
    }

    It 'does not trust the middle of a masked disc' {
        $masked.Coverage[35, 44] | Should -BeLessThan 0.5
        $masked.Coverage[3, 12] | Should -BeGreaterThan 0.95
    }

    It 'trusts as much of a map as the multichannel method, and its edges change that by under a third of the noise' {
        $plain = $fit + @{ TravelTime = $tau; MassConserving = $false }
        $map = Invoke-SolaRlsInversion @plain -Method Lsqr -Realizations 8
        $whole = Invoke-SolaRlsInversion @plain -Method Lsqr -Periodic
        $coverage = $map.Coverage.ToArray()

        $map.Trusted.Width | Should -BeGreaterThan 32
        "$($map.Trusted)" | Should -Be "$((Invoke-SolaRlsInversion @plain).Trusted)"
        Get-Distance $map.Values $whole.Values (0..4095).Where{ $coverage[$_] -ge 0.8 } |
            Should -BeLessThan ($whole.Noise / 3)
    }

    It 'warns of a mask that seems reversed' {
        $reversed = foreach ($y in 0..63) { , @(foreach ($x in 0..63) { -not $disc[$y, $x] }) }

        { Invoke-SolaRlsInversion @quick -Mask $reversed -WarningAction Stop 3> $null } | Should -Throw '*reverse it*'
    }

    It 'refuses <Why>' -ForEach @(
        @{ Why = 'a mask of another shape'; Id = 'ShapeMismatch'; Given = @{ Mask = (0, 1), (1, 0) } }
        @{ Why = 'a missing file'; Id = 'FileNotFound'; Given = @{ Mask = 'none.fits' } }
        @{ Why = 'a mask for the other method'; Id = 'BadMethod'; Given = @{ Mask = 0; Method = 'Multichannel' } }
        @{ Why = 'a seed for the other method'; Id = 'BadMethod'; Given = @{ Seed = 1 } }
    ) {
        { Invoke-SolaRlsInversion @fit -TravelTime $tau @Given } | Should -Throw -ErrorId "$Id,*"
    }

    It 'needs travel times' {
        { Invoke-SolaRlsInversion @fit -Method Lsqr } | Should -Throw '*Give -TravelTime*'
    }
}
