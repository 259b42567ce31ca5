BeforeAll {
    Import-Module "$PSScriptRoot/../../out/Sola"
    Import-Module "$PSScriptRoot/Support/Support.psm1"
    Push-Location $TestDrive

    # Two measurements with lopsided kernels of 3 x 3 pixels, in two layers, and an inversion for each layer.
    function Get-Sequence([int] $Seed, [int[]] $Shape) {
        $random = [Random]::new($Seed)
        $array = [Array]::CreateInstance([double], $Shape)
        [double[]] $values = 1..$array.Length | ForEach-Object { $random.NextDouble() - 0.3 }
        [Buffer]::BlockCopy($values, 0, $array, 0, 8 * $values.Count)
        , $array
    }

    function Get-Inversion([double] $PixelSize = 1.5) {
        $common = @{ PixelSize = $PixelSize; Name = 'near', 'far'; Unit = 's' }
        $kernel = New-SolaKernel -Values (Get-Sequence 1 2, 1, 2, 3, 3) -AxisOrder measurement, quantity, z, y, x `
            -Quantity vx -Height -1, -3 @common
        1, 3 | New-SolaTarget -Fwhm 3 -DepthFwhm 2 |
            Invoke-SolaInversion -Kernel $kernel -Noise (New-SolaNoise -Values 1, 2 @common) -Mu 0.1 -GridSize 6 `
            -WarningAction Ignore
    }

    function Get-TravelTime([Array] $Values, [string[]] $Name = ('near', 'far'), [double] $PixelSize = 1.5,
        [string] $Unit = 's') {
        $names = $Name ? @{ Name = $Name } : @{}
        New-SolaTravelTime -Values $Values -PixelSize $PixelSize -Unit $Unit -AxisOrder measurement, y, x @names
    }

    # The defining sum, pixel by pixel.
    function Get-Expected([psobject] $Inversion, [double[, , ]] $Times, [bool] $Periodic) {
        $rows, $columns, $n = $Times.GetLength(1), $Times.GetLength(2), $Inversion.GridSize
        $weights, $area = $Inversion.Weights.ToArray(), ($rows * $columns)
        $means = 0, 1 |
            ForEach-Object {
                ($Times | Select-Object -Skip ($_ * $area) -First $area | Where-Object { -not [double]::IsNaN($_) } |
                    Measure-Object -Average).Average
            }
        foreach ($row in 0..($rows - 1)) {
            foreach ($column in 0..($columns - 1)) {
                $value = $covered = $total = $i = 0
                foreach ($a in 0, 1) {
                    foreach ($y in ($row - $n / 2)..($row + $n / 2 - 1)) {
                        foreach ($x in ($column - $n / 2)..($column + $n / 2 - 1)) {
                            $inside = $Periodic -or ($y -ge 0 -and $y -lt $rows -and $x -ge 0 -and $x -lt $columns)
                            $wrappedY, $wrappedX = (($y + $n * $rows) % $rows), (($x + $n * $columns) % $columns)
                            $time = $inside ? $Times[$a, $wrappedY, $wrappedX] : [double]::NaN
                            $weight = $weights[$i++]
                            $value += $weight * ([double]::IsNaN($time) ? $means[$a] : $time)
                            $covered += [double]::IsNaN($time) ? 0 : [Math]::Abs($weight)
                            $total += [Math]::Abs($weight)
                        }
                    }
                }
                @{ Row = $row; Column = $column; Value = $value; Coverage = $covered / $total }
            }
        }
    }

    $script:inversions = Get-Inversion
    $script:times = Get-Sequence 2 2, 7, 9
    $script:reference = $inversions | Get-SolaMap (Get-TravelTime $times)
}

AfterAll {
    Pop-Location
}

Describe 'A map' {
    It 'of <Rows> x <Columns> with <Gaps> columns of NaN is the defining sum (periodic: <Periodic>)' -ForEach @(
        @{ Rows = 7; Columns = 9; Gaps = 0; Periodic = $false }
        @{ Rows = 7; Columns = 9; Gaps = 0; Periodic = $true }
        @{ Rows = 11; Columns = 4; Gaps = 1; Periodic = $false }
        @{ Rows = 5; Columns = 8; Gaps = 3; Periodic = $true }
        @{ Rows = 1; Columns = 13; Gaps = 2; Periodic = $false }
        @{ Rows = 2; Columns = 1; Gaps = 0; Periodic = $true }
        @{ Rows = 1; Columns = 1; Gaps = 0; Periodic = $false }
    ) {
        $values = Get-Sequence 3 2, $Rows, $Columns
        for ($gap = 0; $gap -lt $Gaps * $Rows; $gap++) {
            $values[1, ($gap % $Rows), [int][Math]::Floor($gap / $Rows)] = [double]::NaN
        }

        $map = $inversions[1] | Get-SolaMap (Get-TravelTime $values) -Periodic:$Periodic

        $map.Height, $map.Width | Should -Be $Rows, $Columns
        $expected = @(Get-Expected $inversions[1] $values $Periodic)
        $differences = foreach ($pixel in $expected) {
            $map.Values[$pixel.Row, $pixel.Column] - $pixel.Value
            $map.Coverage[$pixel.Row, $pixel.Column] - $pixel.Coverage
        }
        $trusted = ($expected | Where-Object Coverage -GE 0.8) ?? $expected
        $differences += $map.Mean - ($trusted.Value | Measure-Object -Average).Average
        $differences | Where-Object { -not ([Math]::Abs($_) -lt 1e-10) } | Should -BeNullOrEmpty
    }

    It 'has the figures of its inversion, and is whole away from the edges' {
        $reference.Depth | Should -Be 1, 3
        $reference.Quantity | Should -Be vx, vx
        $reference.Noise | Should -Be $inversions.Noise
        $reference[0].Coverage[3, 4] | Should -Be 1
        $reference[0].Coverage[0, 0] | Should -BeLessThan 0.9
    }

    It 'shows as one row of a table' {
        $lines = ($reference | Out-String -Width 80).Trim() -split '\r?\n'
        $lines | Should -HaveCount 6
        $lines[0] | Should -Match '9 x 7 pixels'
        $lines[5] | Should -Match '^vx +3 .* m/s .* \d x \d *$'
    }

    It 'is the same from inversions read from disk, and from a map that stands for its inversion' {
        $inversions | Export-SolaData inversions.fits
        (Import-SolaData inversions.fits | Get-SolaMap (Get-TravelTime $times))[1].Values.ToArray() |
            Should -Be $reference[1].Values.ToArray()
        ($reference | Get-SolaMap (Get-TravelTime $times))[1].Values.ToArray() |
            Should -Be $reference[1].Values.ToArray()
    }

    It 'keeps the coordinates of the travel times' {
        $write = @'
import numpy as np
from astropy.io import fits
cards = dict(SOLATYPE='TRAVELTIME', SOLAVERS=1, BUNIT='s', MEAS1='near', MEAS2='far', CDELT1=1.5, CDELT2=1.5,
             CUNIT1='Mm', CUNIT2='Mm', CRPIX1=2.0, CRPIX2=5.5, CRVAL1=120.0, CRVAL2=-33.0)
fits.writeto('placed.fits', np.ones((2, 7, 9)), fits.Header(cards))
'@
        Invoke-Python $write
        $inversions | Get-SolaMap (Get-SolaTravelTime placed.fits) | Export-SolaData placed-maps.fits
        $corner = "from astropy.io import fits; h = fits.getheader('placed-maps.fits'); " +
            "print(*[h[f'CRVAL{i}'] + (1 - h[f'CRPIX{i}']) * h[f'CDELT{i}'] for i in (1, 2)])"
        Invoke-Python $corner | Should -Be '118.5 -39.75'
    }
}

Describe 'Measurements' {
    BeforeAll {
        $script:shuffled = Get-Sequence 4 3, 7, 9
        [Array]::Copy($times, 63, $shuffled, 0, 63)
        [Array]::Copy($times, 0, $shuffled, 126, 63)
    }

    It 'are found by name in any case and order, among others' {
        ($inversions | Get-SolaMap (Get-TravelTime $shuffled FAR, other, Near))[0].Values.ToArray() |
            Should -Be $reference[0].Values.ToArray()
    }

    It 'are taken in order where the travel times have no names' {
        ($inversions | Get-SolaMap (Get-TravelTime $times @()))[0].Values.ToArray() |
            Should -Be $reference[0].Values.ToArray()
    }

    It 'in minutes give 60 times the map' {
        $maps = $inversions | Get-SolaMap (Get-TravelTime $times -Unit min)
        [Math]::Abs($maps[0].Values[2, 5] / $reference[0].Values[2, 5] - 60) | Should -BeLessThan 1e-10
    }

    It 'are refused for <Cause>' -ForEach @(
        @{
            Cause = 'a missing name'
            Id    = 'MeasurementMismatch'
            Words = "*'far'*'wide'*"
            Make  = { Get-TravelTime $times near, wide }
        }
        @{
            Cause = 'another count and no names'
            Id    = 'MeasurementMismatch'
            Words = '*2 measurements*and 3*-Name*'
            Make  = { Get-TravelTime $shuffled @() }
        }
        @{
            Cause = 'another pixel'
            Id    = 'PixelMismatch'
            Words = '*1.5 Mm*1.46 Mm*-PixelSize*'
            Make  = { Get-TravelTime $times -PixelSize 1.46 }
        }
        @{
            Cause = 'another unit'
            Id    = 'UnitMismatch'
            Words = "*'s'*'nHz'*"
            Make  = { Get-TravelTime $times -Unit nHz }
        }
        @{
            Cause = 'a map of NaN alone'
            Id    = 'NotFinite'
            Words = "*'far'*every pixel*"
            Make  = { Get-TravelTime @(@(, (1, 2)), @(, ([double]::NaN, [double]::NaN))) }
        }
    ) {
        $travelTimes = & $Make
        { $inversions | Get-SolaMap $travelTimes -ErrorAction Stop } | Should -Throw $Words -ErrorId "$Id,*"
    }
}

Describe 'Arithmetic' {
    It 'follows the operators, and adds the noise of other data in quadrature' {
        $a, $b = $reference[0], ($inversions[0] | Get-SolaMap (Get-TravelTime (Get-Sequence 6 2, 7, 9)))
        $x, $y = $a.Values[2, 5], $b.Values[2, 5]
        $results = ($a - $b), ($a + $b), ($a * 2), (2 * $a), ($a / 4), ($a - 1.5), (-$a)
        $results | ForEach-Object { $_.Values[2, 5] } |
            Should -Be ($x - $y), ($x + $y), (2 * $x), (2 * $x), ($x / 4), ($x - 1.5), (-$x)
        $results | ForEach-Object { [Math]::Round([Math]::Pow($_.Noise / $a.Noise, 2), 9) } |
            Should -Be 2, 2, 4, 4, 0.0625, 1, 1
    }

    It 'refuses maps of different sizes' {
        $other = $inversions[0] | Get-SolaMap (Get-TravelTime (Get-Sequence 5 2, 3, 4))
        { $reference[0] - $other } | Should -Throw '*9 x 7 and 4 x 3 pixels*'
    }
}

Describe 'A pipeline' {
    It 'applies every inversion to each set of travel times in turn' {
        $maps = $inversions | Get-SolaMap (Get-TravelTime (Get-Sequence 5 2, 3, 4)), (Get-TravelTime $times)
        $maps.Width | Should -Be 4, 4, 9, 9
        $maps.Depth | Should -Be 1, 3, 1, 3
        $maps[3].Values.ToArray() | Should -Be $reference[1].Values.ToArray()
    }

    It 'goes on past an inversion with another pixel' {
        $stranger = (Get-Inversion 2)[0]
        $maps = $inversions[0], $stranger, $inversions[1] |
            Get-SolaMap (Get-TravelTime $times) -ErrorAction SilentlyContinue -ErrorVariable errors
        $maps.Mean | Should -Be $reference.Mean
        $errors | Should -HaveCount 1
        $errors[0].TargetObject | Should -Be $stranger
    }

    It 'goes on past a set of travel times that suits no inversion, with one error' {
        $stranger = Get-TravelTime $times -PixelSize 2
        $maps = $inversions |
            Get-SolaMap $stranger, (Get-TravelTime $times) -ErrorAction SilentlyContinue -ErrorVariable errors
        $maps.Mean | Should -Be $reference.Mean
        $errors | Should -HaveCount 1
        $errors[0].TargetObject | Should -Be $stranger
    }

    It 'may carry the travel times instead' {
        $sets = (Get-TravelTime (Get-Sequence 5 2, 3, 4)), (Get-TravelTime $times)
        foreach ($maps in ($sets | Get-SolaMap -Inversion $inversions), ($sets | Get-SolaMap $inversions)) {
            $maps.Width | Should -Be 4, 4, 9, 9
            $maps[3].Values.ToArray() | Should -Be $reference[1].Values.ToArray()
        }
    }

    It 'of nothing gives nothing' {
        @() | Get-SolaMap (Get-TravelTime $times) | Should -BeNullOrEmpty
    }
}
