# The files in ../shared/data/faults*, with the answers in their READMEs. The tests of each kind make their own files.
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

Describe 'Frames and fits as observatories write them' {
    BeforeAll {
        $script:patch = @{ Longitude = 70; Size = 32; PixelSize = 1.5; ErrorAction = 'Stop' }
    }

    It 'tracks <Folder>' -ForEach @(
        @{ Folder = 'control'; Slots = 'xxxxx' }
        @{ Folder = 'mdi-gaps'; Slots = 'x-x--x-x--x'; Cadence = 60 }
        @{ Folder = 'mdi-bad-data'; Slots = 'xx-xx'; Cadence = 60 }
        foreach ($name in 'vr-undefined', 'eclipse', 'many-missing') { @{ Folder = $name; Slots = 'xx-xx' } }
    ) {
        $cube = ConvertTo-SolaCube "$(Get-SharedData faults-1.1/$Folder)/*" @patch 3>$null
        $seen = foreach ($t in 0..($cube.Frames - 1)) {
            $spot, $rest = $cube.Values[$t, 20, 24], $cube.Values[$t, 4, 8]
            [double]::IsNaN($spot) ? '-' : ($spot -gt 900 -and $spot -lt 1050 -and [math]::Abs($rest) -lt 5 ? 'x' : '?')
        }
        -join $seen | Should -Be $Slots
        $cube.Cadence | Should -Be ($Cadence ?? 45)
    }

    It 'does not track <Folder>' -ForEach @(
        @{ Folder = 'mdi-old-submap'; Id = 'CardsDisagree'; Words = 'CRPIXn and X0' }
        @{ Folder = 'no-crota'; Id = 'MissingCards'; Words = 'CROTA2' }
        @{ Folder = 'jsoc-postel'; Id = 'NotOnTheSky'; Words = 'Get-SolaCube' }
        @{ Folder = 'stonyhurst'; Id = 'MissingCards'; Words = 'Stonyhurst' }
        @{ Folder = 'gong'; Id = 'MissingCards'; Words = 'frame of GONG' }
    ) {
        $frames = "$(Get-SharedData faults-1.1/$Folder)/*"
        { ConvertTo-SolaCube $frames @patch } | Should -Throw "*$Words*" -ErrorId "$Id,*"
    }

    It 'reads the cube <File>' -ForEach @(
        @{ File = 'jsoc-postel/*'; Expected = '5 45 1.458' }
        @{ File = 'time-table.fits'; Expected = '40 45 1.5' }
        @{ File = 'cadence-text.fits'; Expected = '40 60 1.5' }
        @{ File = 'nanoseconds.nc'; Expected = '40 45 1.5' }
        @{ File = 'time-jumps.npz'; Given = @{ PixelSize = 1.5; Cadence = 45 }; Expected = '45 45 1.5' }
        @{ File = 'names-mdi/*'; Given = @{ PixelSize = 1.5; Cadence = 60 }; Expected = '6 60 1.5' }
    ) {
        $parameters = $Given ?? @{}
        $cube = Get-SolaCube (Get-SharedData faults-1.1/$File) @parameters 3>$null
        "$($cube.Frames) $($cube.Cadence) $([math]::Round($cube.PixelSize, 3))" | Should -Be $Expected
    }

    It 'refuses <File>' -ForEach @(
        @{ File = 'arc-stonyhurst/*'; Noun = 'Cube'; Id = 'NotTracked'; Words = 'keeps its place' }
        @{ File = 'export.tar.gz'; Noun = 'Cube'; Id = 'UnsupportedFormat'; Words = 'archive*Unpack' }
        @{ File = 'never-closed.h5'; Noun = 'TravelTime'; Id = 'FileNotClosed'; Words = 'still open' }
        @{ File = 'empty-column.csv'; Noun = 'Kernel'; Id = 'BadTable'; Words = "'p1'" }
    ) {
        $path = Get-SharedData faults-1.1/$File
        { & "Get-Sola$Noun" $path -ErrorAction Stop } | Should -Throw "*$Words*" -ErrorId "$Id,*"
    }

    It 'leaves out the fits that rdfitc rejected' {
        $fit = Get-SolaRingFit (Get-SharedData faults-1.1/rdfitc-qual.out) 3>$null
        $flow = New-SolaTarget 2 -Quantity vx -DepthFwhm 2 |
            Invoke-SolaInversion -Kernel $fit.Kernel -Noise $fit.Noise | Get-SolaMap $fit.TravelTime
        $fit.FailedCount | Should -Be 10
        [math]::Abs($flow.Mean - 20) | Should -BeLessThan 5
    }

    It "takes netCDF's default fill for missing, though filling was off" {
        $maps = Get-SolaTravelTime (Get-SharedData faults-1.1/fill-off.nc) -PixelSize 1.5
        "$($maps.Values.ToArray()[0..2])" | Should -Be '0 NaN 2'
    }
}
