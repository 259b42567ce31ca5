# The files in ../shared/data/faults, with the answers in its README. The tests of each kind make their own files.
BeforeAll {
    Import-Module "$PSScriptRoot/../../out/Sola"
    Import-Module "$PSScriptRoot/Support/Support.psm1"
}

Describe 'Files that are easy to misread' {
    It 'reads <File>' -ForEach @(
        foreach ($name in 'maxshape', 'unlimited-last', 'vlen-attribute', 'userblock', 'layout5') {
            @{ File = "$name.h5"; Values = 1..32 }
        }
        @{ File = 'packed-cf.h5'; Values = [double]::NaN, 7, 8, 9 }
        @{ File = 'packed-bscale.h5'; Values = [double]::NaN, 7, 8, 9 }
        @{ File = 'int12.h5'; Values = -1, -2, -3 }
        @{ File = 'named-axes.nc'; Shape = 3, 6, 8 }
        @{ File = 'hmi-0.9.1.fits.gz'; Pixel = 1.458 }
        @{ File = 'pc-only.fits'; Pixel = 1.458 }
        @{ File = 'latitude-first.fits'; Values = 1, 5, 9, 13, 2; Warns = 'transposed' }
        @{ File = 'inherit-false.fits'; Values = 1, 2, 3; Warns = '-Unit' }
        @{ File = 'inherit-true.fits'; Given = @{ Dataset = 'GB' }; Values = 60, 120, 180 }
        @{ File = 'no-exponent-letter.txt'; Given = @{ Unit = 's' }; Values = 1.25, 2.5e-105, 2 }
        @{
            File = 'first-row-touching.txt'; Values = 1, -2, 3, 4
            Given = @{ Unit = 's'; PixelSize = 1; AxisOrder = 'yx' }
        }
    ) {
        $parameters = $Given ?? ($File -like '*.h5' ? @{ AxisOrder = 'myx' } : @{})
        $maps = Get-SolaTravelTime (Get-SharedData faults/$File) @parameters -WarningVariable said 3>$null
        "$said" | Should -Match ($Warns ?? '^$')
        if ($Values) {
            "$($maps.Values.ToArray()[0..($Values.Count - 1)])" | Should -Be "$Values"
        }
        elseif ($Shape) {
            $maps.Values.Shape | Should -Be $Shape
        }
        else {
            [math]::Round($maps.PixelSize, 3) | Should -Be $Pixel
        }
    }

    It 'refuses <File>' -ForEach @(
        foreach ($name in 'lonpole', 'map-pa', 'crota') {
            @{ File = "$name.fits"; Id = 'RotatedAxes'; Words = '30 degrees' }
        }
        @{ File = 'car-at-50.fits'; Id = 'PixelNotSquare'; Words = '0.93699? by 1.4577' }
        @{ File = 'units-in-cells.csv'; Id = 'BadTable'; Words = '-12.25 s' }
        @{ File = 'only-sigma.csv'; Id = 'WrongColumn'; Words = 'sigma' }
        @{ File = 'only-tau.csv'; Noun = 'Noise'; Id = 'WrongColumn'; Words = 'tau' }
        @{ File = 'first-row-stars.txt'; Id = 'BadTable'; Words = 'Line 1 ' }
        @{ File = 'octave-two-variables.mat'; Id = 'AmbiguousDataset'; Words = '-Dataset*tau*sigma' }
        @{ File = 'lfs-pointer.fits'; Id = 'UnknownFormat'; Words = 'Git LFS pointer' }
        @{ File = 'two-sci.fits'; Given = @{ Dataset = 'SCI' }; Id = 'AmbiguousDataset'; Words = '1 (SCI)*2 (SCI)' }
        @{ File = 'cell.mat'; Id = 'UnsupportedFormat'; Words = 'cell array' }
        @{ File = 'external-link.h5'; Id = 'UnsupportedFormat'; Words = 'external link' }
        @{ File = 'model-radius-in-cm.txt'; Noun = 'Model'; Id = 'NotAModel'; Words = 'Column 1*not r/R' }
    ) {
        $path, $parameters = (Get-SharedData faults/$File), ($Given ?? @{})
        { & "Get-Sola$($Noun ?? 'TravelTime')" $path @parameters -ErrorAction Stop } |
            Should -Throw "*$Words*" -ErrorId "$Id,*"
    }

    It 'reads model-gyre.txt, and warns of its Gamma_1' {
        $model = Get-SolaModel (Get-SharedData faults/model-gyre.txt) -WarningVariable said 3>$null
        [math]::Round($model.Gravity) | Should -Be 274
        "$said" | Should -Match 'Gamma_1'
    }
}
